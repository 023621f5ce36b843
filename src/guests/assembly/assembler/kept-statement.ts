import type { Origin } from '../../../asm/origin.js';
import { partitionPoint } from '../../../os/partition-point.js';

/** A statement that is part of the program: a label, an override, an instruction or data. */
export interface KeptStatement {
  address: number;
  size: number;
  isCode: boolean;
  origin: Origin;
  /** With macros expanded; and then with variables replaced too. */
  written: string;
  resolved: string;
}

/** The statement that made a byte. */
export function statementAt(statements: KeptStatement[], address: number): KeptStatement | undefined {
  const statement = statements[partitionPoint(statements, (each) => each.address + each.size <= address)];
  return statement?.address <= address ? statement : undefined;
}
