import { SourceError } from '../../../../asm/diagnostics.js';
import { quote } from '../../../../asm/excerpt.js';
import { sizeOfData, type Data } from './data.js';
import type { Reading } from './reading.js';
import { SEGMENT_BYTES } from './segments.js';
import type { Field, Type } from './types.js';

export interface OpenStructure {
  readonly name: string;
  readonly isUnion: boolean;
  readonly fields: Map<string, Field>;
  size: number;
}

export function beginStructure(name: string, isUnion: boolean, reading: Reading): void {
  if (reading.structure !== undefined) throw new SourceError('define the inner structure first, and use its name here');
  reading.structure = { name, isUnion, fields: new Map(), size: 0 };
}

export function addField(
  structure: OpenStructure,
  name: string | undefined,
  type: Type,
  { contents }: Data,
  reading: Reading,
): void {
  const size = sizeOfData(contents);
  const key = name?.toLowerCase() ?? ` ${structure.fields.size}`;
  if (structure.fields.has(key)) throw new SourceError(`${quote(structure.name)} already has a field ${quote(key)}`);
  const field = { offset: structure.isUnion ? 0 : structure.size, type, count: size / type.size, contents };
  if (field.offset + size > SEGMENT_BYTES) throw new SourceError(`a structure may have at most ${SEGMENT_BYTES} bytes`);
  structure.fields.set(key, field);
  reading.names.fields.set(key, field);
  structure.size = Math.max(structure.size, field.offset + size);
}

export function endStructure({ name, isUnion, fields, size }: OpenStructure, reading: Reading): void {
  reading.structure = undefined;
  if (size === 0) throw new SourceError(`${quote(name)} has no fields`);
  reading.names.define(name, 'type', { value: BigInt(size), isType: true, type: { size, fields, isUnion } });
}
