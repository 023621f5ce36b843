import { Table } from '../decode/forms';

export function addX87Forms(_table: Table): void {
  return;
}
