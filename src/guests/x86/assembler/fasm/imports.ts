// An executable with a `segment dynamic` lists what it wants from shared libraries. The built-in library serves it.
import { SourceError } from '../../../../asm/diagnostics.js';
import type { Bits } from '../encoder/index.js';
import type { Output, Part } from './formats.js';

/** Tags of the dynamic segment. */
const [PLTRELSZ, STRTAB, SYMTAB, RELA, RELASZ, REL, RELSZ, JMPREL] = [2, 5, 6, 7, 8, 17, 18, 23];

export function bindImports({ parts }: Output, bits: Bits): void {
  const dynamic = parts.find(({ name }) => name === 'dynamic');
  if (dynamic === undefined) return;
  const word = bits === 64 ? 8 : 4;
  const partAt = (address: number, size: number): Part => {
    const part = parts.find((each) => address >= each.address && address + size <= each.address + each.area.length);
    if (part === undefined) throw new SourceError('the dynamic segment names an address outside the program');
    return part;
  };
  const read = (address: number, size: number): number => {
    const { area, address: start } = partAt(address, size);
    return area.bytes.subarray(address - start, address - start + size).reduceRight((sum, byte) => sum * 256 + byte, 0);
  };
  const nameAt = (address: number): string => {
    const { area, address: start } = partAt(address, 1);
    return new TextDecoder().decode(area.bytes.subarray(address - start, area.bytes.indexOf(0, address - start)));
  };

  const tags = new Map<number, number>();
  for (let at = dynamic.address; read(at, word) !== 0; at += 2 * word) tags.set(read(at, word), read(at + word, word));
  const tables = [
    [RELA, RELASZ, 3],
    [REL, RELSZ, 2],
    [JMPREL, PLTRELSZ, word === 8 ? 3 : 2],
  ];
  for (const [tag, sizeTag, words] of tables) {
    const start = tags.get(tag) ?? 0;
    for (let at = start; at < start + (tags.get(sizeTag) ?? 0); at += words * word) {
      const index = word === 8 ? read(at + 12, 4) : read(at + 5, 3);
      const name = nameAt((tags.get(STRTAB) ?? 0) + read((tags.get(SYMTAB) ?? 0) + index * (word === 8 ? 24 : 16), 4));
      const slot = read(at, word);
      const { area, address, origin } = partAt(slot, word);
      area.storeUpTo(slot - address + word);
      area.relocations.push({
        offset: slot - address,
        size: word,
        anchor: { kind: 'external', name },
        addend: 0n,
        use: undefined,
        origin,
      });
    }
  }
}
