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

/** Reports a finding about an earlier statement, if it was enabled there. */
export type Suspicion = () => void;

/** Further messages of a severity are dropped. */
const MAX_MESSAGES = 10_000;
const MAX_SHOWN_LENGTH = 2000;

const UNSIGNED_OPERATOR = /^(DIV|REM|SH[LR]|(CMP_)?[GL]TE?)$/;

export class Analyzer {
  readonly messages: Message[] = [];
  /** What %DEBUG printed. */
  readonly states: string[] = [];
  readonly flow: FlowChecks;
  private readonly switched: Record<Severity, Map<number, boolean | undefined>> = {
    error: new Map(),
    warning: new Map(),
    suggestion: new Map(),
  };
  /** By severity, the code and place of each message: a line that is repeated gets each only once. */
  private readonly seen: Record<Severity, Set<string>> = {
    error: new Set(),
    warning: new Set(),
    suggestion: new Set(),
  };
  private readonly atEnd: (() => void)[] = [];
  private readonly guarded = new Set<FileVisit>();
  private entryIsNotCode?: Suspicion;

  constructor(private readonly assembly: Assembly) {
    this.flow = new FlowChecks(this, assembly);
  }

  /** Undefined goes back to what the options say. */
  setEnabled(severity: Severity, code: number, isEnabled: boolean | undefined): void {
    this.switched[severity].set(code, isEnabled);
  }

  readonly report: Report = (finding, index) => this.suspect(finding, index)();

  suspect(finding: Finding, index?: number): Suspicion {
    return this.prepare(FINDINGS[finding], index);
  }

  custom(severity: Severity, text: string): void {
    this.prepare({ severity, code: 0, text: shorten(text, MAX_SHOWN_LENGTH) })();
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
    const unused = this.suspect('unusedLabel');
    this.atEnd.push(() => label.isUsed || unused());
  }

  instruction(operation: Operation, operands: Operand[], statement: KeptStatement): void {
    checkInstruction(operation, operands, this.report);
    if (this.assembly.options.v1Format && operation > Operation.RFC) this.report('extensionInV1');
    this.flow.instruction(operation, operands);
    operands.forEach((operand, place) => {
      if (operand.kind !== Kind.Address) return;
      const stores = place === 0 && (operation === Operation.EXTD_MPA || Operation[operation].startsWith('MV'));
      if (place === 0 && hasTarget(operation)) this.checkTarget(operand, statement);
      else if (stores || !isPlace(operation, place))
        this.checkAccess(operand, stores ? 'storesToCode' : 'loadsFromCode');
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
    for (const check of this.atEnd) check();
    const files = [...new Set(this.messages.map(({ origin }) => origin.file))];
    const rank = ({ file }: Origin): number => files.indexOf(file);
    this.messages.sort((a, b) => rank(a.origin) - rank(b.origin) || a.origin.line - b.origin.line);
  }

  private isInstruction(address: bigint): boolean {
    const statement = statementAt(this.assembly.statements, Number(address));
    return statement !== undefined && statement.isCode && statement.address === Number(address);
  }

  private checkTarget({ constant, index }: Operand, statement: KeptStatement): void {
    const [itself, end, other] = (['targetsItself', 'targetIsEnd', 'targetIsNotCode'] as const).map((finding) =>
      this.suspect(finding, index),
    );
    this.atEnd.push(() => {
      const target = this.assembly.labels.evaluate(constant!);
      if (Number(target) === statement.address) itself();
      else if (Number(target) === this.assembly.output.length) end();
      else if (!this.isInstruction(target)) other();
    });
  }

  private checkAccess({ constant, index }: Operand, finding: Finding): void {
    const suspicion = this.suspect(finding, index);
    const { labels, statements } = this.assembly;
    this.atEnd.push(() => statementAt(statements, Number(labels.evaluate(constant!)))?.isCode && suspicion());
  }

  private prepare({ severity, code, text }: Notice, place?: number): Suspicion {
    const { assembly } = this;
    const { disabledErrors, disabledWarnings, disabledSuggestions } = assembly.options;
    const disabled =
      severity === 'error' ? disabledErrors : severity === 'warning' ? disabledWarnings : disabledSuggestions;
    if (!(this.switched[severity].get(code) ?? !(disabled === 'all' || disabled.includes(code)))) return ignore;
    const { origin } = assembly.reader;
    const index = assembly.columnOf(place);
    return () => {
      const seen = this.seen[severity];
      const key = `${code === 0 ? text : code} ${index} ${describeOrigin(origin)}`;
      if (seen.size === MAX_MESSAGES || seen.has(key)) return;
      seen.add(key);
      this.messages.push({ severity, code, text, origin, index });
    };
  }
}

function ignore(): void {}
