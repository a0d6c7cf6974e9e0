/** Where values of several types meet in one result. */
import { castTo } from '../../../planner/coercion/cast.js';
import { commonType } from '../../../planner/coercion/common-type.js';
import { isNumeric } from '../../../planner/types.js';
import { type Definition, type Family, t, takes } from '../define.js';
import { isUntyped, typedLike } from './casts.js';
import { internal } from './declare.js';

function choosing(name: string): Definition {
  return internal(name, [
    takes(t.any, t.rest(t.any)).rewrite((args, context) => {
      const typed = args.find((arg) => !isUntyped(arg));
      if (args.length === 1) return args[0];
      return context.call(name, ...args.map((arg) => (typed ? typedLike(arg, typed, context) : arg)));
    }),
  ]);
}

export const conditional: Family = [
  ...['coalesce', 'greatest', 'least'].map(choosing),
  // The first number, in a type that also holds the second. Spark's `nullif` and `lag` keep the type of the first.
  internal('widened', [
    takes(t.any, t.any).rewrite(([value, other], { settings }) => {
      const type = isNumeric(value.type) && isNumeric(other.type) && commonType([value.type, other.type], settings);
      return type ? castTo(value, type, settings) : value;
    }),
  ]),
];
