// %IF, %WHILE and %REPEAT. Each kind nests apart from the others, and a macro may open or close a block.

import { SourceError, limitError } from '../../../asm/diagnostics.js';
import type { Origin } from '../../../asm/origin.js';
import type { Assembly, Directive } from './assembly.js';
import type { FileVisit, Position } from './lines.js';
import { parseLiteral } from './literals.js';
import { expectOperands, keyword, splitOperands, type Word } from './statement.js';
import { COMPARISONS } from './variables.js';

type Opening = '%IF' | '%WHILE' | '%REPEAT';

interface OpenBlock {
  origin: Origin;
  visit: FileVisit;
  /** Just after the line that opened it. */
  start: Position;
  passesLeft: number;
  /** The count of added lines as the pass at hand began, and what the one before it added. */
  addedBefore: number;
  lastCost?: number;
}

export class Blocks {
  whilePasses = 0;
  readonly open: Record<Opening, OpenBlock[]> = { '%IF': [], '%WHILE': [], '%REPEAT': [] };

  begin({ reader }: Assembly, opening: Opening, passesLeft = 0): void {
    const { visit, position, added } = reader.lines;
    this.open[opening].push({ origin: reader.origin, visit, start: position, passesLeft, addedBefore: added });
  }

  innermost(opening: Opening, directive: string): OpenBlock {
    const block = this.open[opening].at(-1);
    if (!block) throw new SourceError(`this ${directive} has no ${opening} before it`);
    return block;
  }

  /** Forgets the blocks of a file whose rest is skipped. */
  abandon(visit: FileVisit): void {
    for (const blocks of Object.values(this.open)) while (blocks.at(-1)?.visit === visit) blocks.pop();
  }

  checkAllClosed({ reader }: Assembly): void {
    for (const [opening, [block]] of Object.entries(this.open)) {
      if (block) throw reader.unclosed(opening, `%END${opening.slice(1)}`, block.origin);
    }
  }
}

function holds(assembly: Assembly, name: string, operands: Word[]): boolean {
  const test = operands[0]?.text;
  if (test === 'DEF' || test === 'NDEF') {
    expectOperands(`${name} ${test}`, operands, 2);
    assembly.analyzer.variableName(1);
    return assembly.variables.has(operands[1]) === (test === 'DEF');
  }
  if (/^n?def$/i.test(test)) throw new SourceError(`write ${test.toUpperCase()} in upper case`, operands[0].index);
  expectOperands(name, operands, 3);
  const compare = keyword(COMPARISONS, operands[0], 'DEF, NDEF or a comparison');
  const [left, right] = operands.slice(1).map(parseLiteral);
  assembly.analyzer.comparison(test.toUpperCase(), [left, right]);
  return Boolean(compare(left.bits, right.bits));
}

/** Skips branches until one is chosen, or with `isDecided` all that are left. */
function skipBranches(assembly: Assembly, isDecided: boolean): void {
  const { reader, blocks } = assembly;
  const { origin } = blocks.open['%IF'].at(-1)!;
  for (;;) {
    const statement = reader.skipTo('%IF', isDecided ? ['%ENDIF'] : ['%ELSE', '%ELSE_IF', '%ENDIF'], origin);
    const name = reader.mnemonicOf(statement);
    const operands = splitOperands(assembly.begin(statement));
    if (name === '%ELSE_IF' && !holds(assembly, name, operands)) continue;
    if (name !== '%ELSE_IF') expectOperands(name, operands, 0);
    if (name === '%ENDIF') blocks.open['%IF'].pop();
    return;
  }
}

export const BLOCK_DIRECTIVES: Record<string, Directive> = {
  '%IF'(assembly, operands) {
    assembly.blocks.begin(assembly, '%IF');
    if (!holds(assembly, '%IF', operands)) skipBranches(assembly, false);
  },

  '%ELSE_IF'(assembly) {
    assembly.blocks.innermost('%IF', '%ELSE_IF');
    skipBranches(assembly, true);
  },

  '%ELSE'(assembly, operands) {
    expectOperands('%ELSE', operands, 0);
    assembly.blocks.innermost('%IF', '%ELSE');
    skipBranches(assembly, true);
  },

  '%ENDIF'({ blocks }, operands) {
    expectOperands('%ENDIF', operands, 0);
    blocks.innermost('%IF', '%ENDIF');
    blocks.open['%IF'].pop();
  },

  '%WHILE'(assembly, operands) {
    const { reader, blocks, options } = assembly;
    if (!holds(assembly, '%WHILE', operands)) return void reader.skipTo('%WHILE', ['%ENDWHILE'], reader.origin);
    if (++blocks.whilePasses > options.whileLimit) {
      throw limitError(`%WHILE loops have made more than ${options.whileLimit} passes, the option whileLimit`);
    }
    blocks.begin(assembly, '%WHILE');
  },

  '%ENDWHILE'({ reader, blocks }, operands) {
    expectOperands('%ENDWHILE', operands, 0);
    const { frame, index } = blocks.innermost('%WHILE', '%ENDWHILE').start;
    blocks.open['%WHILE'].pop();
    reader.lines.position = { frame, index: index - 1 };
  },

  '%REPEAT'(assembly, operands) {
    expectOperands('%REPEAT', operands, 1);
    const count = Number(parseLiteral(operands[0]).bits);
    if (count === 0) throw new SourceError('%REPEAT needs a count of at least 1', operands[0].index);
    assembly.reader.lines.expectLines(count - 1);
    assembly.blocks.begin(assembly, '%REPEAT', count - 1);
  },

  '%ENDREPEAT'({ reader: { lines }, blocks }, operands) {
    expectOperands('%ENDREPEAT', operands, 0);
    const block = blocks.innermost('%REPEAT', '%ENDREPEAT');
    if (block.passesLeft === 0) return void blocks.open['%REPEAT'].pop();
    // This line is free, unless the pass would then cost nothing.
    if (lines.added - block.addedBefore > 1) lines.added--;
    const cost = lines.added - block.addedBefore;
    // Two passes that cost the same are taken to stand for the rest, so a runaway need not get to the limit.
    if (cost === block.lastCost) lines.expectLines(block.passesLeft * cost);
    block.lastCost = cost;
    block.addedBefore = lines.added;
    block.passesLeft--;
    lines.position = block.start;
  },
};
