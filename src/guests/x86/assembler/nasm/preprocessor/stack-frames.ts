// `%stacksize`, `%arg` and `%local`, which name a function's arguments and variables.
import { alignUp } from '../../../../../os/alignment.js';
import { SIZES } from '../expressions.js';
import { numberTokens } from '../literals.js';
import { Cursor } from '../tokens.js';
import type { Preprocessor } from './index.js';

const MODELS = new Map([
  ['flat', { pointer: 'ebp', unit: 4, firstArgument: 8 }],
  ['flat64', { pointer: 'rbp', unit: 8, firstArgument: 16 }],
  ['large', { pointer: 'bp', unit: 2, firstArgument: 4 }],
  ['small', { pointer: 'bp', unit: 2, firstArgument: 6 }],
]);

export class StackFrames {
  private model = MODELS.get('flat')!;
  private argumentBytes = 0;
  private localBytes = 0;

  constructor(private readonly preprocessor: Preprocessor) {}

  chooseModel(cursor: Cursor): void {
    const model = MODELS.get(cursor.keyword ?? '');
    if (!model) throw cursor.unexpected('flat, flat64, large or small');
    this.model = model;
    this.argumentBytes = this.localBytes = 0;
  }

  declareArguments(cursor: Cursor): void {
    this.declare(cursor, (size) => `+${this.model.firstArgument + (this.argumentBytes += size) - size}`);
  }

  declareLocals(cursor: Cursor): void {
    const { preprocessor } = this;
    const before = this.localBytes;
    this.declare(cursor, (size) => `-${(this.localBytes += size)}`);
    const total = preprocessor.lexer.tokenise('%$localsize');
    const value = preprocessor.evaluate(total, '%$localsize') + BigInt(this.localBytes - before);
    preprocessor.defines.define(preprocessor.readName(new Cursor(total)), numberTokens(value, 0));
  }

  private declare(cursor: Cursor, offsetOf: (size: number) => string): void {
    const { preprocessor, model } = this;
    do {
      const name = preprocessor.readName(cursor);
      cursor.expectPunctuation(':');
      const size = SIZES.get(preprocessor.defines.expand([cursor.peek()])[0]?.word?.lower ?? '');
      if (size === undefined) throw cursor.unexpected('a size such as dword');
      cursor.position++;
      const offset = offsetOf(alignUp(size, model.unit));
      preprocessor.defines.define(name, preprocessor.lexer.tokenise(`(${model.pointer}${offset})`));
    } while (cursor.take(','));
  }
}
