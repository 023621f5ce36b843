// Decides when to translate. All of it happens between slices, when no translated code is running.

import { BLOCK_INSTRUCTIONS, BLOCK_SIDE_EXITS, HOT_QUEUE } from '../../assembly/layout.js';
import type { CompileJob, CompiledModule, Compiler } from './compiler.js';
import type { Core } from './core.js';
import type { Engine } from './engines.js';
import { InstalledRegions } from './installed.js';
import { contextOf, keyOfBlock, pcOf, type Key } from './ir.js';
import { Profile, type Behaviour } from './profile.js';
import { formRegion, sizeOfRegion, type Region } from './region.js';
import { groupIntoModules, selectRegions } from './selection.js';
import { recordRegion, type LoadedRegion, type RegionRecord, type TranslationStore } from './translation.js';
import * as tunables from './tunables.js';

export interface TranslatorSettings {
  engine: Engine;
  /** Called once something is worth translating. `background` asks for a compiler that lets the guest run on. */
  openCompiler(background: boolean): Promise<Compiler>;
  openStore?: () => Promise<TranslationStore | undefined>;
  /** For tests: blocks are hot after this many entries, and are then translated at once, on this thread. */
  eagerness?: number;
}

export interface TranslatorStatistics {
  regionsCompiled: number;
  regionsFromCache: number;
  /** Forming, emitting and installing regions, on whichever thread. V8's own compilers are not counted. */
  translationMs: number;
}

const NEVER_HOT = 2 ** 32 - 1;

export class Translator {
  readonly statistics: TranslatorStatistics = { regionsCompiled: 0, regionsFromCache: 0, translationMs: 0 };
  /** Whether other runs may have its translations, from the disk or with the core. */
  isShared = true;
  private readonly installed: InstalledRegions;
  private readonly hot = new Set<Key>();
  /** Entries of regions that lack something the guest now does often. */
  private readonly outgrown = new Set<Key>();
  /** The most that one of their blocks has made. */
  private sideExits = 0;
  private readonly timesTranslated = new Map<Key, number>();
  private readonly jobs: { job: CompileJob; regions: RegionRecord[] }[] = [];
  private compiler?: Compiler;
  /** Instructions of the runs before this one. */
  private readonly earlier = { interpreted: 0, total: 0 };

  private store?: TranslationStore;
  private hasOpenedStore = false;
  private hasNewsForStore = false;
  private readonly storedProfile = new Map<Key, Behaviour>();
  /** Stored regions whose code the guest has not loaded or generated yet. */
  private readonly shelved = new Map<Key, LoadedRegion>();

  constructor(
    private readonly core: Core,
    private readonly settings: TranslatorSettings,
  ) {
    this.installed = new InstalledRegions(core);
    const { engine, eagerness = tunables.HOT_ENTRIES } = settings;
    core.exports.setInitialHeat(engine === 'auto' ? eagerness : engine === 'jit' ? 0 : NEVER_HOT);
  }

  /** How many regions were ever installed. When it grows, V8 has new code that it can replace only between slices. */
  get installations(): number {
    return this.statistics.regionsCompiled + this.statistics.regionsFromCache;
  }

  get isEager(): boolean {
    return this.settings.eagerness !== undefined;
  }

  /** Those that the core can enter now. */
  get regions(): Iterable<LoadedRegion> {
    return this.installed.all;
  }

  blockDropped(key: Key): void {
    this.installed.removeContaining(key);
  }

  /** Hooks cut blocks short, and what is made of those is of no use to a run without them. */
  stopSharing(): void {
    this.isShared = false;
  }

  /** At the end of a run. */
  suspend(interpreted: number, total: number): void {
    this.earlier.interpreted += interpreted;
    this.earlier.total += total;
  }

  /** For another run of the same program, once it is loaded. Code that it has yet to load or make is shelved. */
  resume(): void {
    const before = [...this.installed.all];
    this.core.exports.takeCodeBack();
    for (const region of before)
      if (!this.installed.has(region.record.entry)) this.shelved.set(region.record.entry, region);
  }

  /** Runs may each be too short to `advance`, and yet hot together. */
  get hasRunBefore(): boolean {
    return this.earlier.interpreted >= tunables.INSTRUCTIONS_BEFORE_CACHE;
  }

  dropAllBlocks(): void {
    this.installed.removeAll();
    this.core.exports.dropAllBlocks();
  }

  /** For the `jit` engine: sees to the block at which the core has stopped. */
  async translateNow(key: Key): Promise<void> {
    this.compiler ??= await this.settings.openCompiler(false);
    if (!this.mayTranslate(key)) return this.setHeat(key, NEVER_HOT);
    const profile = new Profile(this.core, this.storedProfile, true);
    this.submit(profile, () => [formRegion(profile, key)]);
    this.installArrivals();
  }

  /** For the `auto` engine: call after each slice, with the instructions run so far. */
  async advance(interpreted: number, total: number): Promise<void> {
    const eager = this.isEager;
    interpreted += this.earlier.interpreted;
    total += this.earlier.total;
    if (this.settings.engine !== 'auto' || (interpreted < tunables.INSTRUCTIONS_BEFORE_CACHE && !eager)) return;
    if (!this.hasOpenedStore) await this.openStore();
    this.collectHotBlocks();
    this.installArrivals();
    if (this.jobs.length > 0 || this.hot.size + this.outgrown.size === 0) return;

    const worthLoading = Math.max(tunables.INSTRUCTIONS_BEFORE_COMPILER, total * tunables.SHARE_BEFORE_COMPILER);
    if (!this.compiler && (eager || (interpreted >= worthLoading && this.lacksEnough(worthLoading))))
      this.compiler = await this.settings.openCompiler(!eager);
    if (!this.compiler?.isReady) return;
    const profile = new Profile(this.core, this.storedProfile, false);
    for (const keys of [this.outgrown, this.hot]) for (const key of keys) if (!this.mayTranslate(key)) keys.delete(key);
    this.submit(profile, () => selectRegions(profile, this.installed, this.outgrown, this.hot));
    this.installArrivals();
  }

  /** Keeps what was translated for the next run, with the module that is being compiled. */
  async save(): Promise<void> {
    if (!this.store || !this.isShared) return;
    await this.jobs[0]?.job.finished();
    this.installArrivals();
    this.store.save([...this.installed.all, ...this.shelved.values()], this.hasNewsForStore);
    this.hasNewsForStore = false;
  }

  /** A large program interprets much that is never hot. With its translations at hand, only what they lack counts. */
  private lacksEnough(instructions: number): boolean {
    if (this.statistics.regionsFromCache === 0) return true;
    const { core } = this;
    let lacking = this.sideExits * tunables.INSTRUCTIONS_PER_SIDE_EXIT;
    for (const key of this.hot) {
      const address = core.exports.blockAt(pcOf(key), contextOf(key), false);
      if (address !== 0) lacking += core.exports.executionsOf(address) * core.word(address + BLOCK_INSTRUCTIONS);
    }
    return lacking >= instructions;
  }

  private async openStore(): Promise<void> {
    this.hasOpenedStore = true;
    this.store = await this.settings.openStore?.();
    this.timed(() => {
      for (const region of this.store?.load() ?? []) this.shelved.set(region.record.entry, region);
      for (const entry of this.shelved.keys()) this.unshelve(entry);
    });
  }

  private unshelve(entry: Key): boolean {
    const region = this.shelved.get(entry);
    if (!region || !this.install(region)) return false;
    for (const block of region.record.blocks) this.storedProfile.set(block.key, block);
    this.statistics.regionsFromCache++;
    return true;
  }

  private collectHotBlocks(): void {
    const { core } = this;
    const queue = Array.from({ length: core.exports.takeHot() }, (_, index) => core.word(HOT_QUEUE + 4 * index));
    for (const queued of queue) {
      const address = queued & ~1;
      const key = keyOfBlock(core, address);
      if (queued !== address) this.noteSideExits(key, core.word(address + BLOCK_SIDE_EXITS));
      else if (core.exports.isWaiting(address) && !this.unshelve(key)) this.hot.add(key);
    }
  }

  private noteSideExits(key: Key, exits: number): void {
    const profile = new Profile(this.core, this.storedProfile, false);
    for (const [{ entry, blocks }, { fingerprint }] of this.installed.containing(key)) {
      const isWorthIt = this.isEager || exits >= blocks.length * tunables.SIDE_EXITS_PER_BLOCK;
      const block = isWorthIt ? profile.get(key) : undefined;
      if (!block || profile.fingerprint(block) <= fingerprint) continue;
      this.outgrown.add(entry);
      this.sideExits = Math.max(this.sideExits, exits);
    }
  }

  private mayTranslate(entry: Key): boolean {
    return !this.installed.isFull && (this.timesTranslated.get(entry) ?? 0) < tunables.MAX_TRANSLATIONS_PER_ENTRY;
  }

  private submit(profile: Profile, form: () => Region[]): void {
    const modules = this.timed(() =>
      groupIntoModules(form()).map((regions) => ({
        regions,
        records: regions.map((region, index) => recordRegion(this.core, profile, region, index)),
      })),
    );
    for (const { regions, records } of modules) {
      records.forEach(({ entry }, index) => {
        const times = 1 + Math.floor(sizeOfRegion(regions[index]) / tunables.OPS_PER_EXTRA_TRANSLATION);
        this.timesTranslated.set(entry, (this.timesTranslated.get(entry) ?? 0) + times);
      });
      this.jobs.push({ job: this.compiler!.submit(regions), regions: records });
    }
  }

  private installArrivals(): void {
    for (let compiled: CompiledModule | undefined; (compiled = this.jobs[0]?.job.poll());) {
      const { regions } = this.jobs.shift()!;
      const translation = { bytes: compiled.bytes, module: compiled.module };
      this.statistics.translationMs += compiled.milliseconds;
      this.statistics.regionsCompiled += regions.length;
      this.hasNewsForStore = true;
      this.timed(() => {
        for (const record of regions) if (!this.install({ record, translation })) this.reheat(record);
      });
    }
  }

  private install(region: LoadedRegion): boolean {
    if (!this.installed.install(region)) return false;
    this.shelved.delete(region.record.entry);
    this.outgrown.delete(region.record.entry);
    this.reheat(region.record);
    return true;
  }

  /** A block that is still interpreted often, though a region contains it, will ask again for a region of its own. */
  private reheat({ blocks }: RegionRecord): void {
    if (this.settings.engine !== 'auto') return;
    for (const { key } of blocks) {
      this.hot.delete(key);
      this.setHeat(key, this.settings.eagerness ?? tunables.HOT_ENTRIES_IF_COVERED);
    }
  }

  private setHeat(key: Key, heat: number): void {
    const address = this.core.exports.blockAt(pcOf(key), contextOf(key), false);
    if (address !== 0) this.core.exports.setHeat(address, heat);
  }

  private timed<Result>(work: () => Result): Result {
    const start = performance.now();
    const result = work();
    this.statistics.translationMs += performance.now() - start;
    return result;
  }
}
