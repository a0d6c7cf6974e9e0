/** What the array and map functions share: their parameters and their checks. */
import { commonTypeKeepingStrings } from '../../../planner/coercion/common-type.js';
import { isOrderable, typeName } from '../../../planner/coercion/type-classes.js';
import { limitExceeded, TsqlError } from '../../../planner/errors.js';
import { type ArrayType, type DataType, sameType } from '../../../planner/types.js';
import { t } from '../define.js';

const MAX_SPARK_LENGTH = 2_147_483_632;
/** A function builds its array on the JavaScript heap, which a longer one could exhaust. */
const MAX_LENGTH = 2 ** 25;

/** As `t.alike`, but no decimal is widened to make the types meet. */
export const matching: t.Parameter<t.Present> = {
  ...t.alike,
  sharing: {
    partOf: (type) => type,
    meet(types, mode) {
      const met = commonTypeKeepingStrings(types, mode);
      return met && types.every((type) => type.kind !== 'decimal' || sameType(type, met)) ? met : undefined;
    },
  },
};

export const matchingArray = t.arrayOf(matching);

export function checkOrderable(type: DataType, name: string): void {
  if (isOrderable(type)) return;
  throw new TsqlError('DATATYPE_MISMATCH.INVALID_ORDERING_TYPE', {
    message: `${name} cannot compare values of type ${typeName(type)}.`,
  });
}

/** A result type for functions that compare elements and give an array like their first argument. */
export function sameOrderableArray([array]: readonly [ArrayType, ...DataType[]], { name }: { name: string }): DataType {
  checkOrderable(array, name);
  return array;
}

export function checkedLength(length: number, name: string): number {
  if (length <= MAX_LENGTH) return length;
  const details = { message: `${name} would make an array of ${length} elements, and the most is ${MAX_LENGTH}.` };
  throw length > MAX_SPARK_LENGTH ? new TsqlError('COLLECTION_SIZE_LIMIT_EXCEEDED', details) : limitExceeded(details);
}

export function indexOfZero(name: string): TsqlError {
  return new TsqlError('INVALID_INDEX_OF_ZERO', {
    message: `The index given to ${name} is 0.`,
    hint: 'The first element is 1 and the last is -1.',
  });
}
