/** Rounding to a number of decimal places. */
import { boundedDecimalType, wholeDigits } from '../../../planner/coercion/decimal-types.js';
import { BIGINT, type DataType, isFloating, MAX_PRECISION, type Value } from '../../../planner/types.js';
import { relabel, shiftDigits } from '../../expression/exact-kernels.js';
import { kernels } from '../../memory/heap.js';
import { MAX_64_BIT_PRECISION } from '../../vector/storage.js';
import { type Accelerator, type CallSite, type Family, scalar, t, takes } from '../define.js';
import {
  decimalToDouble,
  type Divide,
  divideHalfEven,
  divideHalfUp,
  doubleToDecimal,
  fitDecimal,
  powerOfTen,
  roundDecimal,
} from '../values/decimal.js';
import { integerResult } from './arithmetic-errors.js';

export function roundedType(type: DataType, places: number): DataType {
  if (type.kind !== 'decimal') return type;
  const whole = wholeDigits(type) + 1;
  if (places < 0) return boundedDecimalType(Math.min(Math.max(whole, 1 - places), MAX_PRECISION), 0);
  const scale = Math.min(type.scale, places);
  return boundedDecimalType(whole + scale, scale);
}

export function rounder(site: CallSite, divide: Divide): (value: number | bigint, places: number) => Value {
  const {
    type,
    types: [input],
  } = site;
  return (value, places) => {
    if (isFloating(type)) {
      const digits = doubleToDecimal(Number(value));
      if (!digits) return value;
      const { unscaled, scale } = roundDecimal(digits, places, divide);
      return decimalToDouble(unscaled, scale);
    }
    const { unscaled, scale } = roundDecimal(
      { unscaled: BigInt(value), scale: input.kind === 'decimal' ? input.scale : 0 },
      places,
      divide,
    );
    return type.kind === 'decimal'
      ? fitDecimal(unscaled, scale, type)
      : integerResult(unscaled * powerOfTen(-scale), site);
  };
}

function halfUpKernel({ type, types: [input], constants: [, places] }: CallSite): Accelerator | undefined {
  if (typeof places !== 'number' || places < 0 || places > MAX_64_BIT_PRECISION) return undefined;
  if (type.kind === 'double') {
    return ([values], run) => {
      const unscaled = run.unary(BIGINT, values, (...operands) => kernels.doublesToDecimals(places, ...operands));
      return run.unary(type, unscaled, (...operands) => kernels.decimalsToDoubles(places, ...operands));
    };
  }
  if (type.kind !== 'decimal' || input.kind !== 'decimal')
    return type.kind === 'float' ? undefined : ([values]) => values;
  if (input.scale - type.scale > MAX_64_BIT_PRECISION) return undefined;
  return ([values], run) => {
    const unscaled = run.in64Bits(values);
    return unscaled && relabel(shiftDigits(unscaled, type.scale - input.scale, run), type, run);
  };
}

const rounding = takes(t.numeric, t.optional(t.constant(t.int), 0)).gives(([type], { constants }) =>
  roundedType(type, Number(constants[1])),
);

export const roundingFunctions: Family = [
  scalar('round', 'Rounds to some decimal places, halves away from zero.', [
    rounding.accelerate(halfUpKernel).prepare((site) => rounder(site, divideHalfUp)),
  ]),
  scalar('bround', 'Rounds to some decimal places, halves to the even neighbour.', [
    rounding.prepare((site) => rounder(site, divideHalfEven)),
  ]),
];
