/** Casts among numbers and the types that count something: booleans, timestamps and intervals. */
import { internalError } from '../../../planner/errors.js';
import { BIGINT, type DataType, INT, isFloating, isInteger, type Value } from '../../../planner/types.js';
import { floorDiv, MICROS_PER, MICROS_PER_SECOND } from '../../datetime/clock.js';
import { type Conversion, malformed, orNull, overflowing } from './cast-errors.js';
import { decimalToDouble, doubleToDecimal, fitDecimal, powerOfTen, rescale } from './decimal.js';
import { bitsOf, fitsInteger, wrapInteger } from './integers.js';

type Exact = boolean | number | bigint;

const MICROS_SCALE = 6;

export function numberCaster(conversion: Conversion): (value: never) => Value {
  const { from, to } = conversion;
  if (to.kind === 'boolean') return (value: number | bigint) => Number(value) !== 0;
  if (isFloating(from)) return floatingCaster(conversion);
  const { scale, unscaledOf } = exactReading(conversion);
  const convert = exactCaster(scale, conversion);
  return (value: Exact) => {
    const result = convert(unscaledOf(BigInt(value)));
    return result === undefined ? overflowing(value, conversion) : result;
  };
}

/** Reads the source as a decimal: a timestamp counts seconds, and an interval its last unit. */
function exactReading({ from, to }: Conversion): { scale: number; unscaledOf(value: bigint): bigint } {
  const asItIs = (scale: number) => ({ scale, unscaledOf: (value: bigint) => value });
  switch (from.kind) {
    case 'decimal':
      return asItIs(from.scale);
    case 'timestamp':
      if (isInteger(to)) return { scale: 0, unscaledOf: (micros) => floorDiv(micros, MICROS_PER_SECOND) };
      return asItIs(MICROS_SCALE);
    case 'yearMonthInterval':
    case 'dayTimeInterval':
      if (from.to === 'second') return asItIs(MICROS_SCALE);
      return { scale: 0, unscaledOf: (value) => value / lastUnitOf(from) };
    default:
      return asItIs(0);
  }
}

/** The months or microseconds in an interval type's last unit. */
export function lastUnitOf(type: DataType): bigint {
  if (type.kind === 'dayTimeInterval') return MICROS_PER[type.to];
  return type.kind === 'yearMonthInterval' && type.to === 'year' ? 12n : 1n;
}

/** The caster gives undefined on overflow. */
function exactCaster(scale: number, { from, to, mode }: Conversion): (unscaled: bigint) => Value | undefined {
  const checked = (value: bigint, type: DataType): Value | undefined =>
    fitsInteger(value, type) ? wrapInteger(value, type) : undefined;
  switch (to.kind) {
    case 'double':
      return (unscaled) => (scale === 0 ? Number(unscaled) : decimalToDouble(unscaled, scale));
    case 'float':
      return (unscaled) => Math.fround(decimalToDouble(unscaled, scale));
    case 'decimal':
      return (unscaled) =>
        mode === 'ansi' ? fitDecimal(unscaled, scale, to) : orNull(() => fitDecimal(unscaled, scale, to));
    case 'timestamp':
      if (from.kind === 'boolean') return (unscaled) => unscaled;
      if (isInteger(from)) return (seconds) => clampInteger(seconds * MICROS_PER_SECOND, BIGINT);
      return (unscaled) => wrapInteger((unscaled * MICROS_PER_SECOND) / powerOfTen(scale), BIGINT);
    case 'yearMonthInterval':
      return (unscaled) => checked(rescale(unscaled * lastUnitOf(to), scale, 0), INT);
    case 'dayTimeInterval':
      return (unscaled) => checked(rescale(unscaled * lastUnitOf(to), scale, 0), BIGINT);
    default: {
      const wraps = mode === 'legacy' && from.kind !== 'timestamp';
      return (unscaled) => (wraps ? wrapInteger : checked)(unscaled / powerOfTen(scale), to);
    }
  }
}

function clampInteger(value: bigint, type: DataType): bigint {
  const limit = 1n << BigInt(bitsOf(type) - 1);
  return value < -limit ? -limit : value >= limit ? limit - 1n : value;
}

function floatingCaster(conversion: Conversion): (value: number) => Value {
  const { to } = conversion;
  if (isInteger(to)) return (value) => truncate(value, to, conversion);
  switch (to.kind) {
    case 'double':
      return (value) => value;
    case 'float':
      return Math.fround;
    case 'timestamp':
      return (value) =>
        Number.isFinite(value) ? truncate(value * 1e6, BIGINT, conversion) : malformed(value, conversion);
    case 'decimal':
      return (value) => {
        const decimal = doubleToDecimal(value);
        return (decimal && exactCaster(decimal.scale, conversion)(decimal.unscaled)) ?? null;
      };
    default:
      throw internalError(`There is no cast from a floating-point number to ${to.kind}.`);
  }
}

/** As Java converts: to the nearest INT or BIGINT, and from there to a smaller type by dropping bits. */
function truncate(value: number, type: DataType, conversion: Conversion): Value {
  const whole = Math.trunc(value);
  const limit = 2 ** (bitsOf(type) - 1);
  // `limit - 1` rounds up to 2^63 for BIGINT, and Spark lets that value through too.
  if (conversion.mode !== 'legacy' && !(whole >= -limit && whole <= limit - 1)) return overflowing(value, conversion);
  const finite = Math.max(-Number.MAX_VALUE, Math.min(whole || 0, Number.MAX_VALUE));
  return wrapInteger(clampInteger(BigInt(finite), type.kind === 'bigint' ? BIGINT : INT), type);
}
