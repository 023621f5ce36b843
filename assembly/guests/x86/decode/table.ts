import { addIntegerForms } from '../integer/forms';
import { addVectorForms } from '../vector/forms';
import { addX87Forms } from '../x87/forms';
import { Table, Unit } from './forms';

export function buildTable(): Table {
  const table = new Table();
  addIntegerForms(table);
  table.unit = Unit.X87;
  addX87Forms(table);
  table.unit = Unit.Vector;
  addVectorForms(table);
  return table;
}
