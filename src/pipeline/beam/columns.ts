/** How Beam treats the values and the names of columns. */
import { isNumeric, type Field } from '../../../planner/types.js';
import { callFunction } from '../../dataframe/call.js';
import { lit, type Column } from '../../dataframe/column.js';
import { column } from '../columns.js';

/** As Python judges a value: NULL, zero and whatever is empty are false. */
export function truthOf({ name, type }: Field): Column {
  const value = column(name);
  const andNotNull = (test: Column): Column => value.isNotNull().and(test);
  if (type.kind === 'boolean') return andNotNull(value);
  if (type.kind === 'string') return andNotNull(value.notEqual(lit('')));
  if (type.kind === 'array' || type.kind === 'map') return andNotNull(callFunction('size', value).gt(0));
  return isNumeric(type) ? andNotNull(value.notEqual(0)) : value.isNotNull();
}

/** For JavaScript, where a decimal would otherwise be a string. */
export function withPlainNumber({ name, type }: Field): Column {
  return type.kind === 'decimal' ? column(name).cast('double').as(name) : column(name);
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
