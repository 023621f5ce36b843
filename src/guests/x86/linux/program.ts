// Runs static programs that only write and exit. The Linux layer replaces this file whole.

import { Gpr, Service } from '../../../../assembly/guests/x86/state.js';
import { GuestFault } from '../../../machine/errors.js';
import type { Program, System } from '../../../machine/guest.js';
import type { Processor } from '../../../machine/processor.js';
import { isElf, parseElf } from '../../../os/elf/elf.js';
import type { Environment } from '../../../os/environment.js';
import { causeOf, instructionAt } from '../causes.js';
import { X86Cpu } from '../cpu.js';
import type { X86Options } from '../options.js';
import { nameRegister, registersOf } from '../registers.js';

const STACK_END = 0x7fff_0000;

export class LinuxProgram implements Program {
  readonly windowSize = 2 ** 31;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly options: X86Options,
  ) {}

  image = (): Uint8Array => this.bytes;
  identity = (): Uint8Array[] => [this.bytes];
  listing = (): string[] => [];
  disassembly = (): string[] => [];

  start(processor: Processor, { console }: Environment): System {
    const { memory } = processor;
    const elf = isElf(this.bytes) ? parseElf(this.bytes) : undefined;
    const cpu = new X86Cpu(processor, elf ? (elf.wordSize === 8 ? 64 : 32) : (this.options.bits ?? 64));
    const text = cpu.bits === 64 ? 0x401000 : 0x8049000;
    const map = (address: number, size: number, rights: number): void =>
      memory.map(address & ~4095, ((address + size + 4095) & ~4095) - (address & ~4095), rights);
    for (const { address, memorySize, flags } of elf?.segments ?? [])
      map(address, memorySize, 1 | (flags & 2) | ((flags & 1) << 2));
    for (const segment of elf?.segments ?? []) memory.poke(segment.address, elf!.bytesOf(segment));
    if (!elf) map(text, this.bytes.length, 5);
    if (!elf) memory.poke(text, this.bytes);
    map(STACK_END - (8 << 20), 8 << 20, 3);
    cpu.gpr[Gpr.Sp] = BigInt(STACK_END - 4096);
    cpu.jump(elf?.entry ?? text);
    const system = {
      exitCode: undefined as number | undefined,
      nextEvent: Infinity,
      registers: () => registersOf(cpu),
      nameRegister: (offset: number) => nameRegister(cpu, offset),
      serve(kind: Service): void {
        if (kind === Service.ReadTimeStamp) return cpu.readTimeStamp();
        const is64 = kind === Service.SystemCall;
        const [call, a, b, c] = (is64 ? [0, 7, 6, 2] : [0, 3, 1, 2]).map((index) => cpu.gprHalves[2 * index]);
        const writes = call === (is64 ? 1 : 4);
        if (writes) (a === 2 ? console.stderr : console.stdout).write(memory.read(b, c));
        if ((is64 ? [60, 231] : [1, 252]).includes(call)) system.exitCode = a & 255;
        else cpu.gpr[Gpr.Ax] = writes ? BigInt(c) : -38n;
      },
      trap(kind: number, address: number): never {
        const cause = causeOf(cpu, kind, address);
        throw new GuestFault(cause.kind, cause.message(), { 0: 8, 3: 5, 6: 4 }[cause.vector as number] ?? 11);
      },
      advance: () => undefined,
      whereabouts: () => ({ details: [instructionAt(cpu, 'nasm')?.text ?? ''] }),
      dispose: () => undefined,
    };
    return system;
  }
}
