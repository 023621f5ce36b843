// The directives for data, labels, variables, macros and messages.

import { FatalSourceError, SourceError } from '../../../asm/diagnostics.js';
import { quote } from '../../../asm/excerpt.js';
import { encodeText } from '../../../os/bytes.js';
import type { Severity } from '../analyzer/messages.js';
import type { Assembly, Directive } from './assembly.js';
import type { Line } from './lines.js';
import { isString, parseLiteral, type Literal } from './literals.js';
import { parseConstant } from './operands.js';
import { expectOperands, firstWord, keyword, splitOperands, type Word } from './statement.js';
import { OPERATORS } from './variables.js';

const SEVERITIES: Record<Severity, Severity> = { error: 'error', warning: 'warning', suggestion: 'suggestion' };
const SWITCHES = { 0: false, 1: true, r: undefined };

function number({ analyzer }: Assembly, word: Word): Literal {
  const literal = parseLiteral(word);
  analyzer.literal(literal);
  return literal;
}

export const DIRECTIVES: Record<string, Directive> = {
  '%DAT'(assembly, operands) {
    expectOperands('%DAT', operands, 1);
    const [operand] = operands;
    if (isString(operand)) {
      const bytes = encodeText(assembly.string(operand));
      return assembly.addData('string', () => assembly.output.addBytes(bytes));
    }
    const { bits } = number(assembly, operand);
    if (bits > 0xffn) {
      throw new SourceError(`%DAT takes 0 to 255, not ${quote(operand.text)}; %NUM holds 64 bits`, operand.index);
    }
    assembly.addData('byte', () => assembly.output.addByte(Number(bits)));
  },

  '%PAD'(assembly, operands) {
    expectOperands('%PAD', operands, 1);
    const count = Number(number(assembly, operands[0]).bits);
    if (count === 0) assembly.analyzer.report('emptyPad');
    assembly.addData('other', () => assembly.output.pad(count));
  },

  '%NUM'(assembly, operands) {
    expectOperands('%NUM', operands, 1);
    const constant = parseConstant(operands[0]);
    assembly.analyzer.constant(constant);
    assembly.addData('other', () => assembly.output.addConstant(constant, operands[0].index));
  },

  '%LABEL_OVERRIDE'(assembly, operands) {
    expectOperands('%LABEL_OVERRIDE', operands, 1);
    const { labels, output, analyzer } = assembly;
    const constant = parseConstant(operands[0]);
    analyzer.override(constant, labels.override(output.length, constant));
    assembly.refer(constant, operands[0].index);
    assembly.keep();
  },

  '%DEFINE'(assembly, operands) {
    expectOperands('%DEFINE', operands, 2);
    const value = number(assembly, operands[1]);
    assembly.analyzer.variableName(0);
    assembly.analyzer.variableValue('', value);
    assembly.variables.set(operands[0], value.bits);
  },

  '%UNDEFINE'({ variables, analyzer }, operands) {
    expectOperands('%UNDEFINE', operands, 1);
    analyzer.variableName(0);
    variables.remove(operands[0]);
  },

  '%VAROP'(assembly, operands) {
    expectOperands('%VAROP', operands, 3);
    const { variables, analyzer } = assembly;
    const operator = keyword(OPERATORS, operands[0], 'an operation');
    const value = number(assembly, operands[2]);
    analyzer.variableName(1);
    analyzer.variableValue(operands[0].text.toUpperCase(), value);
    variables.set(operands[1], operator(variables.get(operands[1]), value.bits));
  },

  '%ENDMACRO'() {
    throw new SourceError('this %ENDMACRO has no %MACRO before it');
  },

  '%STOP'(assembly, operands) {
    expectOperands('%STOP', operands, 0, 1);
    const reason = operands.length === 1 ? `: ${assembly.string(operands[0])}` : '';
    throw new FatalSourceError(`stopped by %STOP${reason}`, undefined, 'stopped');
  },

  '%MESSAGE'(assembly, operands) {
    expectOperands('%MESSAGE', operands, 1, 2);
    const text = operands.length === 2 ? assembly.string(operands[1]) : 'raised by %MESSAGE';
    assembly.analyzer.custom(keyword(SEVERITIES, operands[0], 'a severity'), text);
  },

  '%ANALYZER'({ analyzer }, operands) {
    expectOperands('%ANALYZER', operands, 3);
    const [severity, code, state] = operands;
    if (!/^\d{1,9}$/.test(code.text)) throw new SourceError(`${quote(code.text)} is not a message's code`, code.index);
    analyzer.setEnabled(
      keyword(SEVERITIES, severity, 'a severity'),
      Number(code.text),
      keyword(SWITCHES, state, 'a state'),
    );
  },

  '%DEBUG'({ analyzer, output, labels, variables, macros, reader }, operands) {
    expectOperands('%DEBUG', operands, 0);
    analyzer.showState(() => [
      `address ${output.length}, import depth ${reader.lines.visit.depth}`,
      `labels: ${Array.from(labels.all.values(), ({ name, position }) => `${name}=${position}`).join(', ')}`,
      `variables: ${Array.from(variables.values, ([name, value]) => `${name}=${value}`).join(', ')}`,
      `macros: ${[...macros.names()].join(', ')}`,
    ]);
  },
};

/** %MACRO and %DELMACRO. Only the one blank after the directive is not part of their text. */
export function runMacroDirective(assembly: Assembly, mnemonic: string, statement: string): void {
  const text = statement.slice(firstWord(statement).length + 1);
  if (mnemonic === '%DELMACRO') return assembly.macros.remove(text);
  const comma = text.indexOf(',');
  const name = comma < 0 ? text : text.slice(0, comma);
  if (name === '') throw new FatalSourceError('%MACRO needs a name');
  if (/[()]/.test(name)) {
    throw new FatalSourceError("a macro's name has no brackets; its text names the parameters as $0, $1 and so on");
  }
  assembly.macros.define(name, comma < 0 ? readBody(assembly) : text.slice(comma + 1));
}

function readBody({ reader }: Assembly): Line[] {
  const { origin } = reader;
  const body: Line[] = [];
  for (let line; (line = reader.nextLine()); body.push(line)) {
    if (reader.mnemonicOf(line.text) !== '%ENDMACRO') continue;
    expectOperands('%ENDMACRO', splitOperands(line.text), 0);
    return body;
  }
  throw reader.unclosed('%MACRO', '%ENDMACRO', origin);
}
