/** Beam's names of columns are exact: they have no parts, and their letter case counts. */
import { isNumeric, type Field } from '../../../planner/types.js';
import { callFunction } from '../../dataframe/call.js';
import { columnOf, lit, type Column } from '../../dataframe/column.js';
import type { DataFrame } from '../../dataframe/dataframe.js';

export function columnNamed(name: string): Column {
  return columnOf({ kind: 'reference', name: [name] });
}

export async function fieldsOf(frame: DataFrame): Promise<readonly Field[]> {
  return (await frame.analyzed()).columns;
}

/** As Python judges a value: NULL, zero and whatever is empty are false. */
export function truthOf({ name, type }: Field): Column {
  const column = columnNamed(name);
  const andNotNull = (test: Column): Column => column.isNotNull().and(test);
  if (type.kind === 'boolean') return andNotNull(column);
  if (type.kind === 'string') return andNotNull(column.notEqual(lit('')));
  if (type.kind === 'array' || type.kind === 'map') return andNotNull(callFunction('size', column).gt(0));
  return isNumeric(type) ? andNotNull(column.notEqual(0)) : column.isNotNull();
}

/** For JavaScript, where a decimal would otherwise be a string. */
export function withPlainNumber({ name, type }: Field): Column {
  return type.kind === 'decimal' ? columnNamed(name).cast('double').as(name) : columnNamed(name);
}

/** Calcite's rule: from left to right, a name that is taken gets the first number from 0 that frees it. */
export function numberRepeats(names: readonly string[]): string[] {
  const taken = new Set<string>();
  for (const name of names) {
    let free = name;
    for (let suffix = 0; taken.has(free); suffix++) free = `${name}${suffix}`;
    taken.add(free);
  }
  return [...taken];
}
