/** Checks on the constant arguments and the WITHIN GROUP clause of an aggregate. */
import { TsqlError } from '../../../planner/errors.js';
import type { BindContext } from '../../../planner/functions.js';
import type { SortKey } from '../../../planner/logical/expression.js';
import type { Value } from '../../../planner/types.js';

export function checkRange(value: Value | undefined, label: string, least: number, most: number): void {
  if (value === null) throw new TsqlError('DATATYPE_MISMATCH.UNEXPECTED_NULL', { message: `${label} cannot be NULL.` });
  if (Number(value) >= least && Number(value) <= most) return;
  throw new TsqlError('DATATYPE_MISMATCH.VALUE_OUT_OF_RANGE', {
    message: `${label} must be from ${least} to ${most}, not ${Number(value)}.`,
  });
}

export function badWithinGroup(kind: string, message: string): TsqlError {
  return new TsqlError(`INVALID_WITHIN_GROUP_EXPRESSION.${kind}`, { message });
}

export function refuseDistinct(name: string, { distinct }: BindContext): void {
  if (distinct) throw badWithinGroup('DISTINCT_UNSUPPORTED', `${name} does not take DISTINCT.`);
}

/** The one key of `WITHIN GROUP (ORDER BY key)`, which names the values that the function works on. */
export function soleSortKey(name: string, context: BindContext): SortKey {
  const { withinGroup = [] } = context;
  refuseDistinct(name, context);
  if (withinGroup.length === 1) return withinGroup[0];
  throw badWithinGroup(
    withinGroup.length === 0 ? 'WITHIN_GROUP_MISSING' : 'WRONG_NUM_ORDERINGS',
    `${name} needs WITHIN GROUP (ORDER BY …) with one key.`,
  );
}
