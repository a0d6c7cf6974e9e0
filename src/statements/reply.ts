/** What commands answer with. */
import { newColumn } from '../../planner/logical/expression.js';
import { STRING, type Field, type Value } from '../../planner/types.js';
import type { Rows } from '../execution.js';

/** A column that is given by its name alone holds strings. */
export function reply(fields: readonly (string | Field)[], rows: readonly (readonly Value[])[]): Rows {
  const columns = fields.map((it) => (typeof it === 'string' ? newColumn(it, STRING) : newColumn(it.name, it.type)));
  return () => Promise.resolve({ plan: { kind: 'values', columns, rows }, columns });
}

export function done(): Rows {
  return reply([], []);
}
