/** floor, ceil and rint. */
import { isConstant } from '../../../planner/coercion/bind-context.js';
import { castTo } from '../../../planner/coercion/cast.js';
import { boundedDecimalType, wholeDigits } from '../../../planner/coercion/decimal-types.js';
import { TsqlError } from '../../../planner/errors.js';
import { BIGINT, DOUBLE, VOID } from '../../../planner/types.js';
import { floorDiv } from '../../datetime/clock.js';
import { relabel } from '../../expression/exact-kernels.js';
import { type Address, kernels } from '../../memory/heap.js';
import { MAX_64_BIT_PRECISION } from '../../vector/storage.js';
import { inCapitals } from '../column-names.js';
import { roundedType, rounder } from '../core/rounding.js';
import { type Family, type Overload, scalar, t, takes } from '../define.js';
import type { Accelerator, CallSite, Coercion, Naming } from '../definition.js';
import { type Divide, powerOfTen } from '../values/decimal.js';
import { doubleKernel } from './doubles.js';

const withConstantScale: Coercion = ([value, scale], { ansi }) => {
  const type = t.decimal.accept(value.type, { ansi, shared: VOID });
  return type && scale.type.kind === 'int' && isConstant(scale) ? [type, scale.type] : undefined;
};

function wholeUnitsKernel(direction: 1 | -1, { type, types: [input] }: CallSite): Accelerator | undefined {
  if (input.kind !== 'decimal' || input.scale > MAX_64_BIT_PRECISION) return undefined;
  const unit = powerOfTen(input.scale);
  return ([values], run) => {
    const unscaled = run.in64Bits(values);
    const divide = (from: Address, count: number, out: Address): void =>
      kernels.wholeUnits(unit, direction > 0, from, count, out);
    return unscaled && relabel(run.unary(BIGINT, unscaled, divide), type, run);
  };
}

function directedRounding(direction: 1 | -1, ofDoubles: Overload): Overload[] {
  const divide: Divide = direction < 0 ? floorDiv : (dividend, divisor) => -floorDiv(-dividend, divisor);
  return [
    ofDoubles,
    takes(t.integral).rewrite(([value], { settings }) => castTo(value, BIGINT, settings)),
    takes(t.exactly(t.decimal))
      .gives(([type]) => (type.scale === 0 ? type : boundedDecimalType(wholeDigits(type) + 1, 0)))
      .total()
      .accelerate((site) => wholeUnitsKernel(direction, site))
      .prepare(
        ({ types: [{ scale }] }) =>
          (unscaled) =>
            divide(unscaled, powerOfTen(scale)),
      ),
    takes(t.decimal, t.constant(t.int))
      .coerce(withConstantScale)
      .gives(([type], { constants }) => roundedType(type, Number(constants[1])))
      .prepare((site) => rounder(site, divide)),
  ];
}

function naming(name: string): Naming {
  return {
    name,
    parameterNames: ['expr', 'scale'],
    columnName: (args, alias) =>
      args.length === 1 && alias === name ? inCapitals(args, name) : `${alias}(${args.join(', ')})`,
    mismatch: (args) =>
      new TsqlError(args.length > 1 ? 'NON_FOLDABLE_ARGUMENT' : 'DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE', {
        message: `${name} takes a number, and optionally a constant INT for the decimals to keep.`,
      }),
  };
}

export const roundingFunctions: Family = [
  scalar(
    naming('floor'),
    'Rounds down, to a whole number or to that many decimals.',
    directedRounding(-1, doubleKernel(BIGINT, kernels.floorsOfDoubles)),
  ),
  scalar(
    { ...naming('ceil'), aliases: ['ceiling'] },
    'Rounds up, to a whole number or to that many decimals.',
    directedRounding(1, doubleKernel(BIGINT, kernels.ceilingsOfDoubles)),
  ),
  scalar('rint', 'The nearest whole DOUBLE. Halves go to the even one.', [
    doubleKernel(DOUBLE, kernels.nearestWholeDoubles),
  ]),
];
