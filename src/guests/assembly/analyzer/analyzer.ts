// Looks for likely mistakes while a program is assembled. Nothing here changes a byte, or stops the assembly.

import { Kind, Operation, isPlace } from '../../../../assembly/guests/assembly/opcodes.js';
import { printable, shorten } from '../../../asm/excerpt.js';
import { MAX_WARNINGS } from '../../../asm/limits.js';
import { describeOrigin, type Origin } from '../../../asm/origin.js';
import type { Assembly } from '../assembler/assembly.js';
import { statementAt, type KeptStatement } from '../assembler/kept-statement.js';
import type { Label } from '../assembler/labels.js';
import type { FileVisit } from '../assembler/lines.js';
import type { Literal } from '../assembler/literals.js';
import type { Constant, Operand } from '../assembler/operands.js';
import { splitOperands } from '../assembler/statement.js';
import { hasTarget } from '../instruction-set.js';
import { FlowChecks, type DataKind } from './flow.js';
import { checkConstant, checkInstruction, type Report } from './instruction-checks.js';
import { FINDINGS, type Finding, type Message, type Notice, type Severity } from './messages.js';
import { Switches } from './switches.js';

/** Reports a finding about an earlier statement, if it was enabled there. */
export type Suspicion = () => void;

/** A place in the source, with the messages that were enabled there. */
interface Site {
  origin: Origin;
  index: number;
  switches: Switches;
}

interface AddressUse {
  use: 'target' | 'storesToCode' | 'loadsFromCode';
  constant: Constant;
  /** The address of its instruction. */
  from: number;
  site: Site;
}

/** Further messages of a severity are dropped. */
const MAX_MESSAGES = 10_000;
const MAX_SHOWN_LENGTH = 2000;

const UNSIGNED_OPERATOR = /^(DIV|REM|SH[LR]|(CMP_)?[GL]TE?)$/;

export class Analyzer {
  readonly messages: Message[] = [];
  /** What %DEBUG printed. */
  readonly states: string[] = [];
  readonly flow: FlowChecks;
  private switches: Switches;
  /** By severity, the code and place of each message: a line that is repeated gets each only once. */
  private readonly seen: Record<Severity, Set<string>> = {
    error: new Set(),
    warning: new Set(),
    suggestion: new Set(),
  };
  private readonly addresses: AddressUse[] = [];
  private readonly labels: [Label, unused: Suspicion][] = [];
  private readonly guarded = new Set<FileVisit>();
  private entryIsNotCode?: Suspicion;

  constructor(private readonly assembly: Assembly) {
    this.flow = new FlowChecks(this, assembly);
    this.switches = new Switches(assembly.options);
  }

  setEnabled(severity: Severity, code: number, isEnabled: boolean | undefined): void {
    this.switches = this.switches.with(severity, code, isEnabled);
  }

  readonly report: Report = (finding, index) => this.add(FINDINGS[finding], this.site(index));

  suspect(finding: Finding, index?: number): Suspicion {
    const site = this.site(index);
    return () => this.add(FINDINGS[finding], site);
  }

  custom(severity: Severity, text: string): void {
    this.add({ severity, code: 0, text: shorten(text, MAX_SHOWN_LENGTH) }, this.site());
  }

  showState(describe: () => string[]): void {
    if (this.states.length === MAX_WARNINGS) return;
    const lines = [`${describeOrigin(this.assembly.reader.origin)}: %DEBUG`, ...describe()];
    this.states.push(lines.map((line) => printable(shorten(line, MAX_SHOWN_LENGTH))).join('\n    '));
  }

  label(label: Label): void {
    this.flow.label();
    if (label === this.assembly.labels.entry) {
      if (this.assembly.options.v1Format) this.report('entryInV1');
      this.entryIsNotCode = this.suspect('entryIsNotCode');
      return;
    }
    this.labels.push([label, this.suspect('unusedLabel')]);
  }

  instruction(operation: Operation, operands: Operand[], statement: KeptStatement): void {
    checkInstruction(operation, operands, this.report);
    if (this.assembly.options.v1Format && operation > Operation.RFC) this.report('extensionInV1');
    this.flow.instruction(operation, operands);
    operands.forEach(({ kind, constant, index }, place) => {
      const use = kind === Kind.Address ? useOf(operation, place) : undefined;
      if (use) this.addresses.push({ use, constant: constant!, from: statement.address, site: this.site(index) });
    });
  }

  data(kind: DataKind, statement: KeptStatement): void {
    this.flow.data(kind, statement);
    if (statement.address === 0) this.entryIsNotCode ??= this.suspect('entryIsNotCode');
  }

  literal({ hasLeadingZeros }: Literal): void {
    if (hasLeadingZeros) this.report('leadingZeros');
  }

  constant(constant: Constant): void {
    checkConstant(constant, this.report);
  }

  override(constant: Constant, labelCount: number): void {
    this.constant(constant);
    if (labelCount === 0) this.report('overridesNothing');
    if (constant.isNegative || constant.isFloat) this.report('oddOverride');
  }

  /** The operand at `place` is a variable's name. */
  variableName(place: number): void {
    const { written } = this.assembly;
    if (written.includes('@') && splitOperands(written)[place]?.text[0] === '@') this.report('valueAsName');
  }

  variableValue(operator: string, { isFloat, isNegative }: Literal): void {
    if (isFloat) this.report('floatInVariable');
    if (isNegative && UNSIGNED_OPERATOR.test(operator)) this.report('negativeInVariable');
  }

  comparison(operator: string, sides: Literal[]): void {
    for (const side of sides) this.variableValue(operator, side);
    // A literal that a macro supplied may be another one next time.
    const { written, reader } = this.assembly;
    const isAsTyped = reader.line.indent !== undefined && reader.line.text === written;
    if (isAsTyped && !written.includes('@')) this.report('constantCondition');
  }

  guard(visit: FileVisit): void {
    if (this.guarded.has(visit)) this.report('secondGuard');
    this.guarded.add(visit);
  }

  /** Once all labels have values. */
  finish(): void {
    const { labels } = this.assembly;
    this.flow.finish();
    if (!this.isInstruction(labels.entry ? labels.valueOf(labels.entry) : 0n)) this.entryIsNotCode?.();
    for (const [label, unused] of this.labels) if (!label.isUsed) unused();
    for (const address of this.addresses) {
      const finding = this.checkAddress(address);
      if (finding) this.add(FINDINGS[finding], address.site);
    }
    const files = [...new Set(this.messages.map(({ origin }) => origin.file))];
    const rank = ({ file }: Origin): number => files.indexOf(file);
    this.messages.sort((a, b) => rank(a.origin) - rank(b.origin) || a.origin.line - b.origin.line);
  }

  private isInstruction(address: bigint): boolean {
    const statement = statementAt(this.assembly.statements, Number(address));
    return statement !== undefined && statement.isCode && statement.address === Number(address);
  }

  private checkAddress({ use, constant, from }: AddressUse): Finding | undefined {
    const { labels, statements, output } = this.assembly;
    const address = labels.evaluate(constant);
    if (use !== 'target') return statementAt(statements, Number(address))?.isCode ? use : undefined;
    if (Number(address) === from) return 'targetsItself';
    if (Number(address) === output.length) return 'targetIsEnd';
    return this.isInstruction(address) ? undefined : 'targetIsNotCode';
  }

  private site(place?: number): Site {
    const { assembly, switches } = this;
    return { origin: assembly.reader.origin, index: assembly.columnOf(place), switches };
  }

  private add({ severity, code, text }: Notice, { origin, index, switches }: Site): void {
    const seen = this.seen[severity];
    if (seen.size === MAX_MESSAGES || !switches.isEnabled(severity, code)) return;
    const key = `${code === 0 ? text : code} ${index} ${describeOrigin(origin)}`;
    if (seen.has(key)) return;
    seen.add(key);
    this.messages.push({ severity, code, text, origin, index });
  }
}

/** What an address operand is for: control's target, or else the finding if it points into code. */
function useOf(operation: Operation, place: number): AddressUse['use'] | undefined {
  if (place === 0 && hasTarget(operation)) return 'target';
  const isMove = operation === Operation.EXTD_MPA || (operation >= Operation.MVB && operation <= Operation.MVQ);
  if (place === 0 && isMove) return 'storesToCode';
  return isPlace(operation, place) ? undefined : 'loadsFromCode';
}
