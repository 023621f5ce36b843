import { LAST_JUMP } from '../../../../assembly/guests/mips/state.js';
import { printable, shorten } from '../../../asm/excerpt.js';
import type { SourceLine } from '../../../asm/program.js';
import { hex32 } from '../../../machine/errors.js';
import type { Whereabouts } from '../../../machine/guest.js';
import type { MipsProgram } from '../assembler/index.js';
import { showRegisters } from '../causes.js';
import { WORD, type MipsCpu } from '../cpu.js';
import { disassembleMips, registersRead } from '../disassembler.js';
import { isRegisterJump, rsOf } from '../instruction-word.js';
import { GPR_NAMES } from '../register-names.js';
import { CallTracer } from './call-trace.js';
import { KERNEL_TEXT, isText } from './memory-map.js';

const SYSCALL = 0x0000000c;
const MAX_SHOWN_CALLS = 12;
const MAX_SHOWN_LINE = 120;

/** Tells a student where a program is: the source line, the registers in it, and the calls that led there. */
export class Explainer {
  private tracer?: CallTracer;

  constructor(
    private readonly cpu: MipsCpu,
    private readonly program: MipsProgram,
    private readonly stackSize: number,
    private readonly delayedBranches: boolean,
  ) {}

  /** The instruction to blame: the one at the pc, or if there is none, the one that led there. */
  culprit(): number {
    const { cpu, program } = this;
    const { pc } = cpu.processor;
    const isCode = (address: number): boolean =>
      address % WORD === 0 &&
      program.segments.some((segment) => isText(segment) && (address - segment.address) >>> 0 < segment.bytes.length);
    if (isCode(pc)) return pc;
    const jump = cpu.word(LAST_JUMP);
    const word = cpu.peekWord(jump) ?? 0;
    if (isRegisterJump(word) && cpu.address(rsOf(word)) === pc) return jump;
    return isCode(pc - WORD) ? pc - WORD : pc;
  }

  explain(address = this.culprit()): Whereabouts {
    const line = this.program.lineAt(address);
    const word = this.cpu.peekWord(address) ?? 0;
    const statement = line ? `${line.line} | ${printable(shorten(line.text.trim(), MAX_SHOWN_LINE))}` : undefined;
    const details = [
      ...(statement ? [statement] : word === 0 ? [] : [`at ${hex32(address)}: ${disassembleMips(word, address)}`]),
      ...showRegisters(this.cpu, registersInvolved(word, line)),
      ...this.calls(address),
    ];
    return line ? { file: line.file, line: line.line, details } : { details };
  }

  private calls(address: number): string[] {
    const { program } = this;
    const main = program.symbols.filter(({ name }) => name === 'main').map((symbol) => symbol.address);
    const linkDistance = this.delayedBranches ? 2 * WORD : WORD;
    const tracer = (this.tracer ??= new CallTracer(this.cpu, program.segments.filter(isText), main, linkDistance));
    const inFunction = (at: number): string => {
      const start = tracer.functionAt(at);
      const name = program.symbols.find((symbol) => symbol.address === start)?.name;
      return name === undefined || !program.lineAt(at) ? '' : printable(name);
    };

    const runs = tracer.trace(address, KERNEL_TEXT - this.stackSize, MAX_SHOWN_CALLS + 1);
    const lines = runs.slice(0, MAX_SHOWN_CALLS).flatMap(({ site, times }) => {
      const line = program.lineAt(site);
      if (!line) return [];
      const place = `${printable(line.file)}:${line.line}`;
      const caller = inFunction(site);
      return `called from ${caller ? `${caller} (${place})` : place}${times > 1 ? `, ${times} times` : ''}`;
    });
    if (runs.length > MAX_SHOWN_CALLS) lines.push('and further calls');
    return inFunction(address) ? [`in ${inFunction(address)}`, ...lines] : lines;
  }
}

/** Those that the source names come first: a pseudo-instruction's failing word may name none of them. */
function registersInvolved(word: number, line?: SourceLine): string[] {
  if (word === SYSCALL) return ['v0', 'a0', 'a1'];
  const named = Array.from(
    line?.text.split('#')[0].matchAll(/\$(\w+)/g) ?? [],
    ([, name]) => GPR_NAMES[Number(name)] ?? name,
  );
  return [...named.slice(0, 4), ...registersRead(word).filter((name) => name !== 'at')];
}
