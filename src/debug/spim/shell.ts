// SPIM's own commands. It adds to a program bit by bit; here each addition builds all of it anew.

import { printable, quote } from '../../asm/excerpt.js';
import { didYouMean } from '../../asm/nearest-name.js';
import { DATA, KERNEL_TEXT, TEXT } from '../../guests/mips/simulator/memory-map.js';
import { hex32, HotblockError } from '../../machine/errors.js';
import { formatReport } from '../../machine/report.js';
import { encodeText } from '../../os/bytes.js';
import type { Debugger } from '../debugger.js';
import { mistake } from '../mistake.js';
import { countOf } from '../prompt/command.js';
import { isEnding, type Stop } from '../views.js';
import { formatAllRegisters, formatInstruction, formatMemory, formatRegister } from './formats.js';

const TYPED_FILE = '<standard input>';

export interface SpimHost {
  /** By name, in order. */
  open(files: ReadonlyMap<string, Uint8Array>): Promise<Debugger>;
  readFile(name: string): Uint8Array;
  writeFile(name: string, bytes: Uint8Array): void;
  write(text: string): void;
  greeting: string[];
}

interface SpimCommand {
  name: string;
  /** The length of its shortest abbreviation. */
  least: number;
  usage: string;
  summary: string;
  run(text: string): unknown;
}

export class SpimShell {
  hasQuit = false;
  private files = new Map<string, Uint8Array>();
  private current?: Debugger;
  private previous = '';
  private isPausing = false;

  // prettier-ignore
  private readonly commands: SpimCommand[] = ([
    ['exit', 2, '', 'Leave', () => (this.hasQuit = true)],
    ['quit', 1, '', 'Leave', () => (this.hasQuit = true)],
    ['read', 2, '"FILE"', 'Assemble FILE into memory', (text) => this.load(text)],
    ['load', 1, '"FILE"', 'The same', (text) => this.load(text)],
    ['execute', 3, '"FILE"', 'Load an executable, in place of all else', (text) => this.load(text, new Map())],
    ['run', 2, '<ADDR>', 'Run from the start, or from ADDR', (text) => this.run(text)],
    ['step', 1, '<N>', 'Show and run N instructions, or one', (text) => this.step(countOf(text, 1))],
    ['continue', 1, '', 'Run on', () => this.resume()],
    ['print', 1, '$N, $fN or ADDR', 'Show a register, or a word of memory', (text) => this.print(text)],
    ['print_symbols', 7, '', 'List the global labels', () => this.printSymbols()],
    ['print_all_regs', 7, '<hex>', 'Show all registers', async (text) => this.say(formatAllRegisters(await this.session(), text === 'hex'))],
    ['reinitialize', 6, '', 'Forget the program', () => this.reinitialize()],
    ['breakpoint', 1, 'ADDR', 'Stop before the instruction at ADDR, which may be a label', (text) => this.addBreakpoint(text)],
    ['delete', 1, 'ADDR', 'Remove the breakpoints at ADDR', (text) => this.deleteBreakpoints(text)],
    ['list', 2, '', 'List the breakpoints', () => this.list()],
    ['dump', 4, '<"FILE">', 'Write the code to FILE or spim.dump, big-endian', (text) => this.dump(text, false)],
    ['dumpnative', 5, '<"FILE">', 'The same, little-endian', (text) => this.dump(text, true)],
    ['.', 1, 'STATEMENT', 'Assemble the rest of the line into memory', (text) => this.assemble(text)],
    ['help', 1, '', 'Show this, as ? does', () => this.help()],
  ] satisfies [string, number, string, string, SpimCommand['run']][]).map(([name, least, usage, summary, run]) => ({ name, least, usage, summary, run }));

  constructor(private readonly host: SpimHost) {}

  /** Throws HotblockError, and then has changed nothing. */
  async execute(line: string): Promise<void> {
    const [, word, text] = /^(\.|\?|\w*)\s*(.*)$/s.exec(line.trim() || this.previous)!;
    if (word + text === '' || (text.startsWith('#') && !word)) return;
    const command = this.commands.find(
      ({ name, least }) => word.length >= least && name.startsWith(word.replace('?', 'help')),
    );
    const names = this.commands.map(({ name }) => name);
    if (!command) throw mistake(`Unknown spim command${didYouMean(word, names) || '; ? lists the commands'}`);
    this.previous = `${word} ${text}`;
    this.isPausing = false;
    await command.run(text);
  }

  complete(line: string): [string[], string] {
    const [stem] = /[\w.$]*$/.exec(line)!;
    const names = line.trimStart() === stem ? this.commands : (this.current?.symbols() ?? []);
    return [names.flatMap(({ name }) => (name.startsWith(stem) ? printable(name) : [])), stem];
  }

  pause(): void {
    this.isPausing = true;
    this.current?.pause();
  }

  dispose(): void {
    this.current?.dispose();
    this.current = undefined;
  }

  private say(lines: string[]): void {
    this.host.write(lines.map((line) => `${line}\n`).join(''));
  }

  private async session(): Promise<Debugger> {
    return (this.current ??= await this.host.open(this.files));
  }

  private get hasEnded(): boolean {
    return this.current !== undefined && isEnding(this.current.stop);
  }

  private async rebuild(files = this.files): Promise<Debugger> {
    const session = await this.host.open(files);
    session.adoptBreakpoints(this.current?.breakpoints ?? []);
    this.dispose();
    this.files = files;
    return (this.current = session);
  }

  /** A program that is under way goes on with its registers, its data and its stack. */
  private async extend(files: Map<string, Uint8Array>): Promise<void> {
    const old = this.current;
    if (!old || old.stop.instructions === 0 || this.hasEnded || !old.map.hasSource)
      return void (await this.rebuild(files));
    const { machine, architecture } = old;
    const registers = machine.registerNames.map((name) => [name, machine.getRegister(name)] as const);
    const data = machine.program.assembled!.segments.filter(({ address }) => address >= DATA && address < KERNEL_TEXT);
    const spans = [
      ...data.map(({ address, bytes }) => [address, bytes.length]),
      [architecture.stackPointer, KERNEL_TEXT - architecture.stackPointer],
    ];
    const memory = spans.map(
      ([address, length]) => [address, architecture.readSome(address, Math.max(0, length))] as const,
    );
    const session = await this.rebuild(files);
    await session.edit(() => {
      for (const [name, value] of registers) session.machine.setRegister(name, value);
      for (const [address, bytes] of memory)
        session.architecture.write(
          address,
          bytes.subarray(0, session.architecture.readSome(address, bytes.length).length),
        );
    });
  }

  private async load(text: string, earlier = this.files): Promise<void> {
    const name = fileNameOf(text);
    if (!name) throw mistake('Must supply a filename to read');
    let bytes;
    try {
      bytes = this.host.readFile(name);
    } catch (error) {
      throw error instanceof HotblockError ? mistake(`Cannot open file: \`${printable(name)}'`) : error;
    }
    const files = new Map(earlier).set(name, bytes);
    // A file that is loaded again has usually been mended, and takes the place of what it was.
    await (earlier.has(name) || earlier.size === 0 ? this.rebuild(files) : this.extend(files));
  }

  private assemble(statement: string): Promise<void> {
    const typed = [...(this.files.get(TYPED_FILE) ?? []), ...encodeText(`${statement}\n`)];
    return this.extend(new Map(this.files).set(TYPED_FILE, Uint8Array.from(typed)));
  }

  private reinitialize(): void {
    this.dispose();
    this.files = new Map();
    this.say(this.host.greeting);
  }

  private async addressOf(text: string, purpose: string): Promise<number> {
    if (!text) throw mistake(`Must supply an address for ${purpose}`);
    const session = await this.session();
    const { map } = session;
    if (/^[a-z_][\w.]*$/i.test(text) && map.find(text) === undefined) {
      if (text === '__start') return TEXT;
      const labels = map.symbols.map(({ name }) => name);
      throw mistake(`Unknown label: ${text}${didYouMean(text, labels)}`);
    }
    return session.evaluateAddress(text);
  }

  private async run(text: string): Promise<void> {
    if (this.files.size === 0)
      throw mistake('The following symbols are undefined:\nmain\n\nload "FILE" reads a program');
    const start = text ? await this.addressOf(text, 'run') : undefined;
    const session = this.current?.stop.reason === 'start' ? this.current : await this.rebuild();
    if (start !== undefined) await session.setRegister('pc', BigInt(start));
    this.report(await session.run());
  }

  private async resume(): Promise<void> {
    if (!this.hasEnded) this.report(await (await this.session()).forward('continue'));
  }

  private async step(count: number): Promise<void> {
    const session = this.hasEnded ? await this.rebuild() : await this.session();
    for (let done = 0; done < count && !this.hasEnded; done++) {
      const { pc } = session.architecture;
      if (this.isPausing) return this.report({ ...session.stop, reason: 'pause' });
      const line = formatInstruction(session, pc);
      // The mark of a breakpoint that has had its stop is left out.
      this.say([done === 0 ? line.replace(/^\*/, '') : line]);
      if (done > 0 && line.startsWith('*')) return this.report({ ...session.stop, reason: 'breakpoint', id: 0 });
      const stop = await session.forward('step-instruction');
      if (stop.reason !== 'step') return this.report(stop);
    }
  }

  private report(stop: Stop): void {
    if (stop.reason === 'breakpoint') this.say([`Breakpoint encountered at ${hex32(stop.place.address)}`]);
    if (stop.reason === 'pause') this.say(['', 'Execution interrupted']);
    if ('error' in stop) throw mistake(formatReport(stop.reason, stop.error));
  }

  private async print(text: string): Promise<void> {
    if (!text) throw mistake('Print what?');
    const session = await this.session();
    const register =
      session.map.find(text) === undefined && !/^\d/.test(text) ? session.expressions.registerNamed(text) : undefined;
    this.say(
      register ? formatRegister(session, register) : [formatMemory(session, await this.addressOf(text, 'print'))],
    );
  }

  private async printSymbols(): Promise<void> {
    const session = await this.session();
    const symbols = session.symbols().filter(({ isGlobal, name }) => isGlobal || name === 'main');
    const start =
      session.map.find('__start') === undefined && session.map.hasSource ? [{ name: '__start', address: TEXT }] : [];
    this.say([...start, ...symbols].map(({ name, address }) => `g\t${printable(name)} at ${hex32(address)}`));
  }

  private async addBreakpoint(text: string): Promise<void> {
    const address = await this.addressOf(text, 'breakpoint');
    const session = await this.session();
    const isData = address >= DATA && address < KERNEL_TEXT && session.map.hasSource;
    if (address % 4 !== 0 || isData || formatInstruction(session, address).endsWith('<none>')) {
      throw mistake(`Cannot put a breakpoint at address ${hex32(address)}`);
    }
    // By its label, it follows its instruction if the file is loaded again.
    session.addBreakpoint(session.map.find(text) === undefined ? address : text);
  }

  private async deleteBreakpoints(text: string): Promise<void> {
    const address = await this.addressOf(text, 'breakpoint');
    const session = await this.session();
    const found = session.breakpoints.filter(({ places }) => places[0].address === address);
    if (found.length === 0) throw mistake(`No breakpoint to delete at ${hex32(address)}`);
    for (const { id } of found) session.removeBreakpoint(id);
  }

  private list(): void {
    const lines = this.current?.breakpoints.map(({ places }) => `Breakpoint at ${hex32(places[0].address)}`) ?? [];
    this.say(lines.length > 0 ? lines.reverse() : ['No breakpoints set']);
  }

  private async dump(text: string, littleEndian: boolean): Promise<void> {
    const { machine, architecture } = await this.session();
    const name = fileNameOf(text) || 'spim.dump';
    const start = machine.program.assembled?.segments.find(({ section }) => section === 'text')?.address;
    if (start === undefined) throw mistake('There is no code to dump');
    const bytes = machine.program.image().slice();
    if (littleEndian === architecture.isBigEndian)
      for (let at = 0; at < bytes.length; at += 4) bytes.subarray(at, at + 4).reverse();
    this.host.writeFile(name, bytes);
    this.say([`Dumped ${bytes.length / 4} words starting at ${hex32(start)} to file ${printable(name)}`]);
  }

  private help(): void {
    this.say([
      ...this.commands.map(({ name, usage, summary }) => `${`${name} ${usage}`.padEnd(24)}${summary}`),
      'An empty line repeats the last command. Most may be shortened: ex, re, l, ru, s, p.',
      `${quote('hotblock debug FILE')} has conditions and watchpoints, and can go backwards.`,
    ]);
  }
}

function fileNameOf(text: string): string {
  return /^"(.*?)"?$/.exec(text)?.[1] ?? text;
}
