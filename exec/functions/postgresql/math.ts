/** PostgreSQL's rounding, which never gives an integer type, and its functions that fail outside their domain. */
import { explicitCast } from '../../../planner/coercion/cast.js';
import { boundedDecimalType, wholeDigits } from '../../../planner/coercion/decimal-types.js';
import { type DecimalType, isInteger, MAX_PRECISION } from '../../../planner/types.js';
import { type Definition, type Family, type Overload, t, takes } from '../define.js';
import { type Divide, divideHalfUp, fitDecimal, roundDecimal } from '../values/decimal.js';
import { toNumeric } from './casts.js';
import { internal, invalidValue, POSTGRESQL_PREFIX } from './declare.js';

const decimal = t.group<bigint, DecimalType>('DECIMAL', ({ kind }) => kind === 'decimal', boundedDecimalType(1, 0));
const exact = t.group('integer', isInteger, t.int.type);
const places = t.constant(t.smallInteger);

const onDoubles = (compute: (value: number) => number): Overload => takes(t.double).gives(t.double).compute(compute);

function asInSpark(name: string): Overload {
  return takes(decimal).rewrite((args, context) => context.call(name, ...args));
}

/** The result has exactly that many decimal places. Other numbers become a numeric first. */
function toPlaces(name: string, divide: Divide): Overload[] {
  const onDecimals = takes(decimal, t.optional(places, 0))
    .gives(([type], { constants }) => {
      const scale = Math.min(Math.max(Number(constants[1] ?? 0), 0), MAX_PRECISION);
      return boundedDecimalType(wholeDigits(type) + 1 + scale, scale);
    })
    .prepare(({ types: [{ scale }], type }) => (unscaled, count) => {
      const rounded = roundDecimal({ unscaled, scale }, count, divide);
      return fitDecimal(rounded.unscaled, rounded.scale, type as DecimalType);
    });
  const onOthers = takes(t.oneOf(exact, t.double), places).rewrite(([input, count], context) =>
    context.call(POSTGRESQL_PREFIX + name, toNumeric(input, context), count),
  );
  return [onDecimals, onOthers];
}

function roundHalfEven(value: number): number {
  const nearest = Math.round(value);
  return nearest - value === 0.5 && nearest % 2 !== 0 ? nearest - 1 : nearest;
}

/** Fails where finite arguments have no finite result. */
function checked(name: string, compute: (...args: number[]) => number): (...args: number[]) => number {
  return (...args) => {
    const result = compute(...args);
    if (Number.isFinite(result) || !args.every(Number.isFinite)) return result;
    throw invalidValue(`${name}(${args.join(', ')}) is undefined or out of range.`);
  };
}

function elementary(name: string, compute: (value: number) => number): Definition {
  return internal(name, [onDoubles(checked(name, compute))]);
}

function logarithm(base: number, value: number): number {
  if (base <= 0) return NaN;
  const result = Math.log(value) / Math.log(base);
  return base ** Math.round(result) === value ? Math.round(result) : result;
}

export const math: Family = [
  internal('round', [...toPlaces('round', divideHalfUp), onDoubles(roundHalfEven)]),
  internal('trunc', [...toPlaces('trunc', (dividend, divisor) => dividend / divisor), onDoubles(Math.trunc)]),
  internal('ceil', [asInSpark('ceil'), onDoubles(Math.ceil)]),
  internal('floor', [asInSpark('floor'), onDoubles(Math.floor)]),
  internal('sign', [
    takes(decimal).rewrite((args, context) =>
      explicitCast(context.call('sign', ...args), boundedDecimalType(1, 0), 'ansi'),
    ),
    onDoubles((value) => Math.sign(value) || 0),
  ]),
  elementary('sqrt', Math.sqrt),
  elementary('exp', Math.exp),
  elementary('ln', Math.log),
  elementary('log10', Math.log10),
  internal('log', [
    onDoubles(checked('log', Math.log10)),
    takes(t.double, t.double).gives(t.double).compute(checked('log', logarithm)),
  ]),
  internal('power', [takes(t.double, t.double).gives(t.double).compute(checked('power', Math.pow))]),
];
