import { Table } from '../decode/forms';

export function addVectorForms(_table: Table): void {
  return;
}
