import { parseForm, rows, type Form } from './form.js';
import { integerRows } from './integer-rows.js';
import type { Dialect } from './style.js';
import { vectorRows } from './vector-rows.js';
import { x87Rows } from './x87-rows.js';

/** The processor lacks these, but programs name them behind a test of `cpuid`. */
const ABSENT = `
  rdtscp : 0F 01 F9 | xgetbv : 0F 01 D0 | xsetbv : 0F 01 D1 | monitor : 0F 01 C8 | mwait : 0F 01 C9 | rsm : 0F AA
  rdrand Rv : 0F C7 /6 | rdseed Rv : 0F C7 /7 | movbe Gv,Mv : 0F 38 F0 | movbe Mv,Gv : 0F 38 F1
  xsave M : 0F AE /4 | xrstor M : 0F AE /5 | adcx Gy,Ey : 66 0F 38 F6 | adox Gy,Ey : F3 0F 38 F6
  aesimc V,Wx : 66 0F 38 DB | aesenc V,Wx : 66 0F 38 DC | aesenclast V,Wx : 66 0F 38 DD | aesdec V,Wx : 66 0F 38 DE
  aesdeclast V,Wx : 66 0F 38 DF | aeskeygenassist V,Wx,Ib : 66 0F 3A DF | pclmulqdq V,Wx,Ib : 66 0F 3A 44
`;

export function absentRows(): string[] {
  return rows(ABSENT);
}

let rowsByName: Map<string, string[]> | undefined;

/** Rows stay text until their mnemonic is used, since a program uses few of them. */
function table(): Map<string, string[]> {
  if (rowsByName !== undefined) return rowsByName;
  rowsByName = new Map();
  for (const row of [...integerRows(), ...x87Rows(), ...vectorRows(), ...absentRows()]) {
    const name = row.slice(0, row.indexOf(' '));
    const known = rowsByName.get(name);
    if (known === undefined) rowsByName.set(name, [row]);
    else known.push(row);
  }
  return rowsByName;
}

const NO_FORMS: readonly Form[] = [];
const parsed: Record<Dialect, Map<string, readonly Form[]>> = {
  nasm: new Map(),
  gas: new Map(),
  fasm: new Map(),
  masm: new Map(),
};

/** In the order in which they are tried. */
export function formsOf(mnemonic: string, dialect: Dialect): readonly Form[] {
  let forms = parsed[dialect].get(mnemonic);
  if (forms === undefined) {
    const texts = table().get(mnemonic);
    if (texts === undefined) return NO_FORMS;
    forms = texts.map(parseForm).filter(({ dialects }) => dialects.includes(dialect));
    parsed[dialect].set(mnemonic, forms);
  }
  return forms;
}

export function mnemonicNames(): Iterable<string> {
  return table().keys();
}
