/** Where values of several types meet in one result. */
import { castTo } from '../../../planner/coercion/cast.js';
import { commonType } from '../../../planner/coercion/common-type.js';
import { isInteger, isNumeric } from '../../../planner/types.js';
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
  // The first number, in a type that also holds the second's fraction. Spark's `nullif` and `lag` keep the type of the first.
  internal('widened', [
    takes(t.any, t.any).rewrite(([value, other], { settings }) => {
      const pair = [value.type, other.type];
      const type = pair.every(isNumeric) && !pair.every(isInteger) && commonType(pair, settings);
      return type ? castTo(value, type, settings) : value;
    }),
  ]),
];
