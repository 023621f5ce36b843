// Turns preprocessed lines into statements. Blocks become jumps among them.
import { FatalSourceError, SourceError } from '../../../../asm/diagnostics.js';
import type { Origin } from '../../../../asm/origin.js';
import type { ObjectFile } from '../core/index.js';
import { Reader, describe, isName, withoutSerial } from '../core/word-reader.js';
import { isMnemonic, unknownMnemonic } from '../encoder/index.js';
import { holds, readCondition } from './conditions.js';
import { countOf, isInvariant, readData, repeatData } from './data.js';
import { PLAIN_DIRECTIVES, readAssignment, spaceNamed } from './directives.js';
import { evaluate, readExpression } from './expressions.js';
import { FORMAT_DIRECTIVES } from './format-directives.js';
import { prefix, readInstruction } from './instructions.js';
import { TOKENS_PER_STEP, checkDepth } from './limits.js';
import { Area, Space } from './output.js';
import type { Action, Pass, Statement } from './pass.js';
import type { Line } from './scanner.js';
import type { Symbols } from './symbols.js';
import { ALIASES, DATA, PREFIXES, RESERVATIONS, registerNamed } from './words.js';

/** The index of a statement that is not yet read. */
interface Target {
  index: number;
}

interface Block {
  readonly kind: string;
  readonly origin: Origin;
  readonly start: number;
  readonly end: Target;
  /** Where a false condition goes; undefined after the last `else`. */
  otherwise: Target | undefined;
  /** The text alone shows that the branch at hand never runs, and that those after it never do. */
  isDead: boolean;
  isDecided: boolean;
}

/** Whether to enter a block. */
type Test = (pass: Pass) => boolean;

const BLOCKS = new Set(['if', 'repeat', 'while', 'virtual']);

export class Parser {
  private readonly statements: Statement[] = [];
  private readonly blocks: Block[] = [];
  private origin: Origin;
  private cost = 1;

  constructor(
    private readonly object: ObjectFile,
    private readonly symbols: Symbols,
  ) {
    this.origin = object.place.origin;
  }

  /** A mistake in a line counts only if a pass comes to it; blocks that do not pair up are reported at once. */
  parse({ tokens, origin }: Line): void {
    this.origin = origin;
    this.symbols.file = origin.file;
    this.cost = Math.ceil(tokens.length / TOKENS_PER_STEP);
    try {
      this.line(new Reader(tokens));
    } catch (error) {
      if (error instanceof FatalSourceError) throw error;
      this.add(failing(error));
    }
  }

  finish(): Statement[] {
    const { object } = this;
    const open = this.blocks.at(-1);
    if (open !== undefined) {
      object.report(new FatalSourceError(`this '${open.kind}' has no 'end ${open.kind}'`), {
        origin: open.origin,
        index: 0,
      });
    }
    return this.statements;
  }

  private get isDead(): boolean {
    return this.blocks.at(-1)?.isDead === true;
  }

  private add(run: Action): void {
    this.statements.push({ origin: this.origin, cost: this.cost, run });
  }

  private line(reader: Reader): void {
    while (reader.peek(1) === ':' && isName(reader.peek())) {
      const name = reader.name();
      reader.position++;
      const marksSpace = reader.take(':');
      if (this.isDead) continue;
      const symbol = marksSpace ? this.symbols.find(name) : this.symbols.label(name);
      symbol.marksSpace ||= marksSpace;
      this.add((pass) => pass.label(symbol));
    }
    if (reader.atEnd) return;
    const word = reader.peekWord();
    if (BLOCKS.has(word) || word === 'else' || word === 'end') {
      if (reader.peek(1) !== '=') return this.structure(word, new Reader(reader.tokens, reader.position + 1));
    }
    if (this.isDead) return;
    const action = this.statement(reader, 0);
    reader.expectEnd();
    this.add(action);
  }

  private statement(reader: Reader, depth: number): Action {
    checkDepth(depth);
    const { symbols } = this;
    const name = reader.name('an instruction or a label');
    const word = name.toLowerCase();
    if (reader.take('=')) return readAssignment(symbols.find(name), reader, symbols);
    const next = reader.peekWord();
    const size = DATA.get(next) ?? RESERVATIONS.get(next);
    if (size !== undefined && !PREFIXES.has(word)) {
      const symbol = symbols.label(name);
      this.add((pass) => pass.label(symbol, size));
      reader.position++;
      return readData(next, reader, symbols);
    }
    if (DATA.has(word) || RESERVATIONS.has(word)) return readData(word, reader, symbols);
    if (isMnemonic(word, 'fasm') || ALIASES.has(word)) return readInstruction(word, reader, symbols);
    if (PREFIXES.has(word) || registerNamed(word)?.bank === 'segment') {
      const actions = reader.atEnd ? [prefix(word)] : [prefix(word), this.statement(reader, depth + 1)];
      return (pass) => actions.forEach((action) => action(pass));
    }
    if (word === 'times') return this.times(reader, depth);
    if (word === 'break') return this.leaveLoop();
    const directive = PLAIN_DIRECTIVES.get(word) ?? FORMAT_DIRECTIVES.get(word);
    if (directive !== undefined) return directive(reader, symbols);
    if (reader.atEnd) throw new SourceError(`${unknownMnemonic(withoutSerial(word)).message} (a label needs a ':')`);
    throw unknownMnemonic(withoutSerial(word));
  }

  private times(reader: Reader, depth: number): Action {
    const count = readExpression(reader, this.symbols);
    reader.take(':');
    const word = reader.peekWord();
    const repeatsAlike = DATA.has(word) || RESERVATIONS.has(word) || word === 'nop';
    const invariant = repeatsAlike && isInvariant(reader.tokens.slice(reader.position));
    const action = this.statement(reader, depth + 1);
    return (pass) => {
      const loop = { round: 0, rounds: countOf(count, pass) };
      pass.loops.push(loop);
      const step = (): void => {
        loop.round++;
        action(pass);
      };
      try {
        repeatData(pass, loop.rounds, step, invariant);
      } finally {
        pass.loops.pop();
      }
    };
  }

  private leaveLoop(): Action {
    const loop = this.blocks.findLast(({ kind }) => kind !== 'if');
    if (loop === undefined || loop.kind === 'virtual')
      throw new SourceError("'break' must be inside 'repeat' or 'while'");
    return (pass) => {
      pass.loops.pop();
      pass.next = loop.end.index;
    };
  }

  private structure(word: string, reader: Reader): void {
    if (word === 'end') return this.close(reader);
    if (word === 'else') return this.otherwise(reader);
    const { isDead, origin } = this;
    const start = this.statements.length;
    const block: Block = {
      kind: word,
      origin,
      start,
      end: { index: 0 },
      otherwise: undefined,
      isDead,
      isDecided: isDead,
    };
    this.blocks.push(block);
    if (word === 'if') this.branch(block, reader);
    else if (word === 'virtual') this.add(this.guarded(() => this.virtual(reader), block.end));
    else this.add(this.guarded(() => this.loop(block, reader), block.end));
  }

  /** If a block's head fails, whether in being read or in a pass, the block is skipped. */
  private guarded(read: () => Test, skip: Target): Action {
    let enters: Test;
    try {
      enters = this.isDead ? () => false : read();
    } catch (error) {
      enters = failing(error);
    }
    return (pass) => {
      const { next } = pass;
      pass.next = skip.index;
      if (enters(pass)) pass.next = next;
    };
  }

  private branch(block: Block, reader: Reader): void {
    block.otherwise = { index: 0 };
    block.isDead = block.isDecided;
    const read = (): Test => {
      const condition = readCondition(reader.rest(), this.symbols);
      block.isDead = condition === false;
      block.isDecided = condition === true;
      return (pass) => holds(condition, pass);
    };
    this.add(this.guarded(read, block.otherwise));
  }

  private otherwise(reader: Reader): void {
    const block = this.blocks.at(-1);
    if (block?.otherwise === undefined) throw new FatalSourceError("this 'else' has no 'if'");
    this.add((pass) => (pass.next = block.end.index));
    block.otherwise.index = this.statements.length;
    if (reader.take('if')) return this.branch(block, reader);
    block.otherwise = undefined;
    block.isDead = block.isDecided;
    if (!reader.atEnd) throw new FatalSourceError(reader.unexpected("'if' or the end of the line").message);
  }

  private loop(block: Block, reader: Reader): Test {
    if (block.kind === 'repeat') {
      const count = readExpression(reader, this.symbols);
      reader.expectEnd();
      return (pass) => {
        const rounds = countOf(count, pass);
        return rounds > 0 && pass.loops.push({ round: 1, rounds }) > 0;
      };
    }
    const condition = readCondition(reader.rest(), this.symbols);
    const goesOn = (pass: Pass): boolean => holds(condition, pass);
    return (pass) => {
      pass.loops.push({ round: 0, rounds: Infinity, goesOn });
      return pass.nextRound();
    };
  }

  private virtual(reader: Reader): Test {
    const address = reader.take('at') ? readExpression(reader, this.symbols) : undefined;
    if (reader.take('as')) reader.string("a file's extension");
    const resumed = address === undefined && !reader.atEnd ? this.symbols.find(reader.name()) : undefined;
    reader.expectEnd();
    return (pass) => {
      const outer = pass.space;
      if (resumed !== undefined) pass.space = spaceNamed(resumed, pass);
      else
        pass.space = new Space(
          new Area(pass.budget),
          address === undefined ? outer.here : evaluate(address, pass),
          reader,
        );
      pass.outerSpaces.push(outer);
      return true;
    };
  }

  private close(reader: Reader): void {
    const [kind, block] = [reader.peekWord(), this.blocks.pop()];
    if (block?.kind !== kind) {
      if (!BLOCKS.has(kind))
        throw new FatalSourceError(`'end' takes if, repeat, while or virtual, but found ${describe(reader.peek())}`);
      throw new FatalSourceError(
        block === undefined
          ? `this 'end ${kind}' has no '${kind}'`
          : `expected 'end ${block.kind}' before 'end ${kind}'`,
      );
    }
    // A loop's condition is tested again here.
    if (kind === 'while') this.cost = this.statements[block.start].cost;
    if (kind === 'virtual') this.add((pass) => (pass.space = pass.outerSpaces.pop()!));
    else if (kind !== 'if') this.add((pass) => pass.nextRound() && (pass.next = block.start + 1));
    block.end.index = this.statements.length;
    if (block.otherwise !== undefined) block.otherwise.index = block.end.index;
    reader.position++;
    reader.expectEnd();
  }
}

function failing(error: unknown): () => never {
  if (!(error instanceof SourceError)) throw error;
  return () => {
    throw error;
  };
}
