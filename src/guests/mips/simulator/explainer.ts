import { LAST_JUMP } from '../../../../assembly/guests/mips/state.js';
import { printable, quote } from '../../../asm/excerpt.js';
import { describeOrigin, macroCallsOf, showLine } from '../../../asm/origin.js';
import type { SourceLine } from '../../../asm/program.js';
import { counted } from '../../../asm/wording.js';
import { hex32 } from '../../../machine/errors.js';
import type { Whereabouts } from '../../../machine/guest.js';
import type { Report } from '../../../machine/report.js';
import type { MipsProgram } from '../assembler/index.js';
import { Gpr, WORD, type MipsCpu } from '../cpu.js';
import { disassembleMips } from '../disassembler.js';
import { isAlwaysTaken, isRegisterJump, jumpTargetOf, rsOf } from '../instruction-word.js';
import { cyclesOf, traceCalls } from './call-trace.js';
import { Code } from './code.js';
import { FlowMap } from './flow-map.js';
import { showOperands } from './operand-values.js';

const MAX_SHOWN_CALLS = 12;
/** In words. No pseudo-instruction is longer. */
const LONGEST_EXPANSION = 12;
/** A longer program was not written by hand, and is spared the time that looking for mistakes takes. */
const MAX_CHECKED_WORDS = 16_384;

export interface ExplainerParts {
  cpu: MipsCpu;
  program: MipsProgram;
  /** The first instruction of the user's that runs. */
  entry: number;
  stackSize: number;
  delayedBranches: boolean;
}

/** A program that is run again is entered at the same place. */
const flowMaps = new WeakMap<MipsProgram, FlowMap>();

/** Tells a student where a program is: the source line, the registers in it, and the calls that led there. */
export class Explainer {
  private readonly code: Code;
  private readonly linkDistance: number;
  private readonly main: number | undefined;

  constructor(private readonly parts: ExplainerParts) {
    this.code = new Code(parts.program);
    this.linkDistance = parts.delayedBranches ? 2 * WORD : WORD;
    this.main = parts.program.symbols.find(({ name }) => name === 'main')?.address;
  }

  /** The instruction to blame: the one at the pc, or if there is none, the one that led there. */
  culprit(): number {
    const { code, linkDistance } = this;
    const { cpu } = this.parts;
    const { pc } = cpu.processor;
    if (code.wordAt(pc) !== undefined) return pc;
    const jump = cpu.word(LAST_JUMP);
    const word = code.wordAt(jump) ?? 0;
    if (isRegisterJump(word) && cpu.address(rsOf(word)) === pc) return jump;
    const last = code.wordAt(pc - linkDistance);
    if (last !== undefined && !isAlwaysTaken(last)) return pc - WORD;

    const sources: number[] = [];
    code.forEachWord((word, address) => jumpTargetOf(word, address) === pc && sources.push(address));
    const lastCall = cpu.address(Gpr.Ra) - linkDistance;
    return sources.includes(lastCall) ? lastCall : (sources[0] ?? (last === undefined ? pc : pc - WORD));
  }

  /** Equal for the words of one statement, and different for each use of a macro. */
  statementAt(address: number): string {
    const line = this.parts.program.lineAt(address);
    if (!line) return hex32(address);
    return [`${line.file}:${line.line}`, ...macroCallsOf(line).map(({ origin }) => describeOrigin(origin))].join('\n');
  }

  explain(address = this.culprit()): Whereabouts {
    const { details, ...place } = this.locate(address);
    const { cpu } = this.parts;
    const addresses = this.addressesOfStatement(address);
    const operands = showOperands(
      cpu,
      addresses.map((at) => cpu.peekWord(at) ?? 0),
      addresses.indexOf(address),
    );
    return { ...place, details: [...details, ...operands, ...this.calls(address)] };
  }

  /** Why control has gone to address 0, if that is because nothing called the code that returns. */
  explainReturnToNowhere(): string | undefined {
    const { entry } = this.parts;
    const jump = this.culprit();
    const word = this.code.wordAt(jump) ?? 0;
    if (!isRegisterJump(word) || rsOf(word) !== Gpr.Ra) return undefined;
    const start = this.flow.functionAt(jump);
    if (start !== entry && start !== this.main) return undefined;
    return this.main === undefined || start === this.main || this.flow.functionAt(entry) === this.main
      ? 'missing exit: in MARS nothing calls the program, so jr $ra goes to address 0; end it with system call 10'
      : 'jr $ra goes to address 0: MARS starts at the first instruction, not at main, unless startAtMain is set';
  }

  /** Those that usually show as an endless loop, and so would never be reported by the run itself. */
  findMistakes(): Report[] {
    if (this.code.wordCount > MAX_CHECKED_WORDS) return [];
    return this.flow.mistakes.map((mistake) => ({
      message:
        mistake.kind === 'falls-into-function'
          ? `missing exit: after this line the program runs on into the function ${quote(this.nameOf(mistake.function) ?? hex32(mistake.function))}`
          : `this cannot return to its caller: the call at ${this.placeOf(mistake.call)} has overwritten $ra; save it before, and restore it after`,
      ...this.locate(mistake.address),
    }));
  }

  private get flow(): FlowMap {
    const { entry, program } = this.parts;
    if (!flowMaps.has(program)) {
      const labels = program.symbols.map(({ address }) => address);
      flowMaps.set(program, new FlowMap(this.code, [entry, this.main ?? entry], labels, this.linkDistance));
    }
    return flowMaps.get(program)!;
  }

  private locate(address: number): Whereabouts {
    const line = this.parts.program.lineAt(address);
    if (line) return { file: line.file, line: line.line, details: showLine(line) };
    const word = this.parts.cpu.peekWord(address) ?? 0;
    return { details: word === 0 ? [] : [`at ${hex32(address)}: ${disassembleMips(word, address)}`] };
  }

  private addressesOfStatement(address: number): number[] {
    const statement = this.statementAt(address);
    const near = Array.from(
      { length: 2 * LONGEST_EXPANSION },
      (_, index) => address + (index - LONGEST_EXPANSION) * WORD,
    );
    return near.filter((at) => at >= 0 && this.statementAt(at) === statement);
  }

  private calls(address: number): string[] {
    const { code, flow, linkDistance } = this;
    if (code.wordAt(address) === undefined) return [];
    const functionAt = (at: number): string | undefined => this.nameOf(flow.functionAt(at));
    const sites = traceCalls({ ...this.parts, code, flow, linkDistance }, address);
    const lines = functionAt(address) === undefined ? [] : [`in ${functionAt(address)}`];
    let left = sites.length;
    for (const cycle of cyclesOf(sites)) {
      if (lines.length > MAX_SHOWN_CALLS) return [...lines, `and ${counted(left, 'more call')}`];
      const places = cycle.sites.map((site) =>
        functionAt(site) === undefined ? this.placeOf(site) : `${functionAt(site)} (${this.placeOf(site)})`,
      );
      lines.push(`called from ${places.join(', from ')}${cycle.times > 1 ? `, ${cycle.times} times` : ''}`);
      left -= cycle.sites.length * cycle.times;
    }
    return lines;
  }

  private nameOf(address: number | undefined): string | undefined {
    if (address !== undefined && address === this.main) return 'main';
    const name = this.parts.program.symbols.find((symbol) => symbol.address === address)?.name;
    return name && printable(name);
  }

  private placeOf(address: number): string {
    const line = this.parts.program.lineAt(address);
    return line ? printable(outermostPlace(line)) : hex32(address);
  }
}

/** For a line of a macro, where the macro was used. */
function outermostPlace(line: SourceLine): string {
  const call = macroCallsOf(line).at(-1);
  return call ? describeOrigin(call.origin) : `${line.file}:${line.line}`;
}
