import { Gpr, Request } from '../../../../assembly/guests/x86/state.js';
import type { AssembledProgram } from '../../../asm/program.js';
import { LimitReached } from '../../../machine/errors.js';
import type {
  InstructionPlace,
  PendingCall,
  Register,
  RequestedCall,
  System,
  Whereabouts,
} from '../../../machine/guest.js';
import type { Processor } from '../../../machine/processor.js';
import { encodeText } from '../../../os/bytes.js';
import type { ElfFile, SymbolOffset } from '../../../os/elf/elf.js';
import type { Environment } from '../../../os/environment.js';
import type { DescriptorState } from '../../../os/files/descriptor-table.js';
import { textOfScreen, type TextScreen } from '../../../os/text-screen.js';
import { Bios } from './bios/bios.js';
import { vectorAt } from './bios/rom.js';
import { Board, type Stateful } from './board.js';
import { beginCall } from './calling.js';
import { Disk } from './devices/disk.js';
import { Dos } from './dos/dos.js';
import type { DosExecutable } from './dos/executable.js';
import { loadDosProgram } from './dos/loader.js';
import { Explainer } from './explainer.js';
import type { Kernel } from './multiboot/kernel.js';
import { loadKernel } from './multiboot/loader.js';
import { hex } from './numbers.js';
import type { PcOptions } from './options.js';
import type { PcCpu, PcCpuState } from './processor/index.js';
import { checkDestination, replaceFile } from './save-disk.js';
import { SourceMap } from './source-map.js';

/** A program that probes every port would otherwise get 65,000. */
const MAX_WARNINGS = 20;

const FIRST_SERVICE_VECTOR = 0x10;

/** One of the three is there. */
export interface Software {
  disk?: Uint8Array;
  executable?: DosExecutable;
  kernel?: Kernel;
  /** At linear addresses. */
  assembled?: AssembledProgram;
}

interface State {
  cpu: PcCpuState;
  parts: Record<string, object | undefined>;
  writtenSectors?: [number, Uint8Array][];
  openFiles?: DescriptorState;
}

export class PcSystem implements System {
  readonly configuration;
  readonly fixedMemory = "it is a PC's, whose size the option ramMiB sets";
  readonly cpu: PcCpu;
  readonly screen: TextScreen;
  readonly syntax: NonNullable<PcOptions['syntax']>;

  private readonly board: Board;
  private readonly dos?: Dos;
  private readonly elf?: ElfFile;
  private readonly parts: Record<string, Stateful>;
  private readonly explainer: Explainer;
  private readonly warned = new Set<string>();
  /** Of the instruction that is being served. */
  private serviceAddress?: number;
  private savedVersion?: number;

  constructor(
    private readonly processor: Processor,
    private readonly environment: Environment,
    private readonly options: PcOptions,
    { disk: image, executable, kernel, assembled }: Software,
    private readonly tell: (message: string) => void,
  ) {
    const disk = image && new Disk(image, options.drive);
    if (disk && options.saveDisk !== undefined) checkDestination(environment.files, options.saveDisk);
    const sources = new SourceMap(assembled);
    const host = { callHost: (vector: number) => bios.serve(vector), warn: (message: string) => this.warn(message) };
    const board = (this.board = new Board(processor, environment, options, disk, host));
    const bios: Bios = new Bios(board, (...load) => sources.noteLoad(...load));
    this.cpu = board.cpu;
    this.screen = board.vga;
    this.elf = kernel?.elf;
    this.syntax = options.syntax ?? 'nasm';
    this.explainer = new Explainer(board.cpu, sources, this.syntax, this.elf);
    this.configuration = { guest: 'x86', system: 'pc', drive: disk?.drive, ramMiB: options.ramMiB };
    if (executable) {
      loadDosProgram(board, executable, environment.args);
      this.dos = new Dos(bios, environment);
    } else if (kernel) loadKernel(board, kernel, environment.args);
    else bios.boot();
    this.parts = { ...board.parts, bios: bios.system, ...this.dos?.parts };
  }

  get exitCode(): number | undefined {
    return this.board.state.exitCode;
  }

  get nextEvent(): number {
    return this.board.nextEvent;
  }

  registers(): Map<string, Register> {
    return this.cpu.registers();
  }

  nameRegister(offset: number): string {
    return this.cpu.nameRegister(offset);
  }

  /** Has no effect on the guest. */
  physicalAddress(linear: bigint): number | undefined {
    return this.cpu.physicalAddress(linear);
  }

  serve(kind: number, address: number): void {
    this.serviceAddress = address;
    try {
      this.cpu.serve(kind);
    } finally {
      this.serviceAddress = undefined;
    }
  }

  trap(kind: number, address: number): void {
    this.cpu.trap(kind, address);
  }

  /** A call of the BIOS or of DOS. Its number is that of its interrupt, and then AH. */
  systemCall(kind: Request): RequestedCall | undefined {
    const { cpu } = this;
    const vector = kind === Request.HostCall ? vectorAt(this.processor.pc) : undefined;
    if (vector === undefined || vector < FIRST_SERVICE_VECTOR) return undefined;
    const ah = cpu.read(Gpr.Ax, 2) >> 8;
    return {
      number: (vector << 8) | ah,
      name: `int ${hex(vector)}/${hex(ah)}`,
      args: [Gpr.Ax, Gpr.Bx, Gpr.Cx, Gpr.Dx, Gpr.Si, Gpr.Di].map((register) => BigInt(cpu.read(register, 2))),
      finish: (result) => result !== undefined && cpu.write(Gpr.Ax, 2, Number(BigInt.asUintN(16, result))),
    };
  }

  beginCall(address: number, args: readonly bigint[]): PendingCall {
    return beginCall(this.board, address, args);
  }

  findSymbol(name: string): number | undefined {
    return this.elf?.addressOf(name);
  }

  symbolAt(address: number): SymbolOffset | undefined {
    return this.elf?.symbolAt(address);
  }

  save(): State {
    return {
      cpu: this.cpu.save(),
      parts: copyOf(Object.fromEntries(Object.entries(this.parts).map(([name, { state }]) => [name, state]))),
      writtenSectors: this.board.disk?.save(),
      openFiles: this.dos?.openFiles.save(),
    };
  }

  restore({ cpu, parts, writtenSectors, openFiles }: State): void {
    this.cpu.restore(cpu);
    for (const [name, part] of Object.entries(this.parts)) part.state = copyOf(parts[name] ?? part.state);
    this.board.disk?.restore(writtenSectors!);
    this.dos?.openFiles.restore(openFiles!);
  }

  advance(): void {
    this.board.advance();
  }

  whereabouts(): Whereabouts {
    return this.explainer.whereabouts();
  }

  instructionAtPc(): InstructionPlace | undefined {
    return this.explainer.instructionAtPc();
  }

  flush(isBreak: boolean): void {
    if (isBreak) return;
    const { screen, saveDisk } = this.options;
    const { console, files } = this.environment;
    const { disk } = this.board;
    if (disk && saveDisk !== undefined && disk.version !== this.savedVersion) {
      replaceFile(files, saveDisk, disk.contents());
      this.savedVersion = disk.version;
    }
    try {
      if (screen === 'final') console.stdout.write(encodeText(textOfScreen(this.screen)));
    } catch (error) {
      // The run has its result already, and what fits the limit has been written.
      if (!(error instanceof LimitReached)) throw error;
    }
  }

  dispose(): void {
    this.dos?.openFiles.closeAll();
  }

  private warn(message: string): void {
    const { warned } = this;
    if (warned.has(message) || warned.size > MAX_WARNINGS) return;
    warned.add(message);
    const said = warned.size > MAX_WARNINGS ? `after ${MAX_WARNINGS} warnings, no more are shown` : message;
    this.tell(this.explainer.warning(said, this.serviceAddress ?? this.processor.pc));
  }
}

/** Unlike `structuredClone`, it does not copy all of a buffer for a view of a few bytes. */
function copyOf<Value>(value: Value): Value {
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof Uint8Array) return value.slice() as Value;
  if (Array.isArray(value)) return value.map(copyOf) as Value;
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, copyOf(field)])) as Value;
}
