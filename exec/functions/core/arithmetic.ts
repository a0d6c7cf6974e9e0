/** The binary arithmetic operators, on numbers. */
import { commonType } from '../../../planner/coercion/common-type.js';
import {
  asDecimalType,
  decimalOperandType,
  decimalProductType,
  decimalQuotientType,
  decimalRemainderType,
  type DecimalRule,
  decimalSumType,
  wholeDigits,
} from '../../../planner/coercion/decimal-types.js';
import {
  BIGINT,
  type DataType,
  type DecimalType,
  DOUBLE,
  isFloating,
  isInteger,
  isNumeric,
  MAX_PRECISION,
} from '../../../planner/types.js';
import {
  calculateDecimals,
  calculateIntegers,
  type DecimalFormula,
  Operation,
} from '../../expression/exact-kernels.js';
import { kernels } from '../../memory/heap.js';
import {
  type Accelerator,
  type CallSite,
  type Family,
  type Overload,
  scalar,
  t,
  takes,
  tryVariant,
} from '../define.js';
import type { Arguments, Coercion } from '../definition.js';
import { divideHalfUp, fitDecimal, powerOfTen, rescale } from '../values/decimal.js';
import { wrapInteger } from '../values/integers.js';
import { dividedByZero, integerResult } from './arithmetic-errors.js';
import { infix } from './operator.js';

/** Decimals keep their own precision and scale. Other numbers meet in one type. */
const operandTypes: Coercion = ([left, right], settings) => {
  const [a, b] = [decimalOperandType(left, right.type), decimalOperandType(right, left.type)];
  if (a.kind === 'decimal' && b.kind === 'decimal') return [a, b];
  const read = (type: DataType): DataType => (type.kind === 'string' && !settings.ansi ? DOUBLE : type);
  const common = commonType([read(a), read(b)], settings);
  if (common?.kind === 'void') return [DOUBLE, DOUBLE];
  return common && isNumeric(common) ? [common, common] : undefined;
};

/** Applies where the operands meet in a type that passes `test`, and casts them to `target` if there is one. */
function meetingIn(test: (type: DataType) => boolean, target?: DataType): Coercion {
  return (args, settings) => {
    const types = operandTypes(args, settings);
    return types && test(types[0]) ? (target ? [target, target] : types) : undefined;
  };
}

const isDecimal = ({ kind }: DataType): boolean => kind === 'decimal';
const isLegacy = ({ settings }: Arguments): boolean => !settings.ansi;
const divisorIsSafe = ({ constants: [, divisor], settings }: Arguments): boolean =>
  !settings.ansi || (divisor !== undefined && Number(divisor) > 0);

const integers = takes(t.integral, t.integral)
  .coerce(meetingIn(isInteger))
  .gives(([type]) => type);
const floats = takes(t.double, t.double)
  .coerce(meetingIn(isFloating))
  .gives(([type]) => type);
const decimals = takes(t.decimal, t.decimal).coerce(meetingIn(isDecimal)).failsOnlyInAnsi();

function integerKernel(operation: Operation): Accelerator {
  return ([a, b], run) => calculateIntegers(operation, a, b, run);
}

function floatKernel(operation: Operation, { type }: CallSite): Accelerator {
  const bits = type.kind === 'float' ? 32 : 64;
  return ([a, b], run) =>
    run.binary(type, a, b, (...operands) => kernels.calculateFloats(operation, bits, ...operands));
}

function onIntegers(operation: Operation, apply: (a: bigint, b: bigint) => bigint): Overload {
  return integers
    .total(isLegacy)
    .accelerate(() => integerKernel(operation))
    .prepare((site) => {
      const isSmall = site.type.kind === 'tinyint' || site.type.kind === 'smallint';
      const code = isSmall ? 'BINARY_ARITHMETIC_OVERFLOW' : 'ARITHMETIC_OVERFLOW';
      return (a, b) => integerResult(apply(BigInt(a), BigInt(b)), site, code);
    });
}

function onFloats(operation: Operation, apply: (a: number, b: number) => number): Overload {
  return floats
    .total()
    .accelerate((site) => floatKernel(operation, site))
    .compute(apply);
}

interface DecimalOperator {
  readonly operation: Operation;
  readonly resultType: DecimalRule;
  shifts(a: DecimalType, b: DecimalType, result: DecimalType): Omit<DecimalFormula, 'operation' | 'type'>;
  apply(a: bigint, b: bigint): bigint;
  readonly total: (site: Arguments) => boolean;
}

function onDecimals({ operation, resultType, shifts, apply, total }: DecimalOperator): Overload {
  const formulaOf = ({ types, settings }: CallSite): DecimalFormula => {
    const [a, b] = types.map(asDecimalType);
    const type = resultType(a, b, settings);
    return { operation, type, ...shifts(a, b, type) };
  };
  return decimals
    .gives(([a, b], { settings }) => resultType(a, b, settings))
    .total(total)
    .accelerate((site) => {
      const formula = formulaOf(site);
      return ([a, b], run) => calculateDecimals(formula, a, b, run);
    })
    .prepare((site) => {
      const { aShift, bShift, resultShift, type } = formulaOf(site);
      return (a, b) => {
        if (b === 0n && operation === Operation.divideHalfUp) return dividedByZero(site);
        return fitDecimal(apply(a * powerOfTen(aShift), b * powerOfTen(bShift)), type.scale + resultShift, type);
      };
    });
}

function decimalSum(operation: Operation, apply: DecimalOperator['apply']): Overload {
  return onDecimals({
    operation,
    apply,
    resultType: decimalSumType,
    shifts(a, b, result) {
      const scale = Math.max(a.scale, b.scale);
      return { aShift: scale - a.scale, bShift: scale - b.scale, resultShift: scale - result.scale };
    },
    total({ types, settings }) {
      const [a, b] = types.map(asDecimalType);
      return wholeDigits(decimalSumType(a, b, settings)) > Math.max(wholeDigits(a), wholeDigits(b));
    },
  });
}

const decimalProduct = onDecimals({
  operation: Operation.multiply,
  apply: (a, b) => a * b,
  resultType: decimalProductType,
  shifts: (a, b, result) => ({ aShift: 0, bShift: 0, resultShift: a.scale + b.scale - result.scale }),
  total: ({ types }) => asDecimalType(types[0]).precision + asDecimalType(types[1]).precision < MAX_PRECISION,
});

const decimalQuotient = onDecimals({
  operation: Operation.divideHalfUp,
  apply: divideHalfUp,
  resultType: decimalQuotientType,
  shifts(a, b, result) {
    const shift = result.scale - a.scale + b.scale;
    return { aShift: Math.max(shift, 0), bShift: Math.max(-shift, 0), resultShift: 0 };
  },
  total: isLegacy,
});

/** Brings two decimals to one scale, and guards against a divisor of zero. */
function dividing<R>(
  site: CallSite,
  apply: (a: bigint, b: bigint, scale: number) => R,
): (a: bigint, b: bigint) => R | null {
  const [left, right] = site.types.map(asDecimalType);
  const scale = Math.max(left.scale, right.scale);
  return (a, b) =>
    b === 0n ? dividedByZero(site) : apply(rescale(a, left.scale, scale), rescale(b, right.scale, scale), scale);
}

interface Remainder {
  exact(a: bigint, b: bigint): bigint;
  floating(a: number, b: number, round: (value: number) => number): number;
  kernel(site: CallSite): Accelerator | undefined;
}

function remainders({ exact, floating, kernel }: Remainder): Overload[] {
  return [
    floats.total(divisorIsSafe).prepare((site) => {
      const round = site.type.kind === 'float' ? Math.fround : Number;
      return (a, b) => (b === 0 ? dividedByZero(site) : floating(a, b, round));
    }),
    integers
      .total(divisorIsSafe)
      .accelerate(kernel)
      .prepare((site) => (a, b) => (b ? wrapInteger(exact(BigInt(a), BigInt(b)), site.type) : dividedByZero(site))),
    decimals
      .gives(([a, b], { settings }) => decimalRemainderType(a, b, settings))
      .prepare((site) => dividing(site, (a, b, scale) => fitDecimal(exact(a, b), scale, asDecimalType(site.type)))),
  ];
}

/** For a positive divisor. */
const positiveRemainder: Accelerator = ([a, b], run) => {
  const raised = calculateIntegers(Operation.add, calculateIntegers(Operation.remainder, a, b, run), b, run);
  return calculateIntegers(Operation.remainder, raised, b, run);
};

export const arithmeticFunctions: Family = [
  scalar(infix('+'), 'The sum.', [
    onFloats(Operation.add, (a, b) => a + b),
    onIntegers(Operation.add, (a, b) => a + b),
    decimalSum(Operation.add, (a, b) => a + b),
  ]),
  scalar(infix('-'), 'The difference.', [
    onFloats(Operation.subtract, (a, b) => a - b),
    onIntegers(Operation.subtract, (a, b) => a - b),
    decimalSum(Operation.subtract, (a, b) => a - b),
  ]),
  scalar(infix('*'), 'The product.', [
    onFloats(Operation.multiply, (a, b) => a * b),
    onIntegers(Operation.multiply, (a, b) => a * b),
    decimalProduct,
  ]),
  scalar(infix('/'), 'The quotient: a DECIMAL of decimals, and a DOUBLE of other numbers.', [
    floats
      .coerce(meetingIn((type) => !isDecimal(type), DOUBLE))
      .total(divisorIsSafe)
      .accelerate((site) => floatKernel(Operation.divide, site))
      .prepare((site) => (a, b) => (b === 0 ? dividedByZero(site) : a / b)),
    decimalQuotient,
    // Without this, `NULL / 2` would go to the overloads that divide intervals, since they need no cast.
    takes(t.double, t.numeric)
      .coerce(([a, b]) => (a.type.kind === 'void' && isNumeric(b.type) ? [b.type, b.type] : undefined))
      .rewrite(([a, b], { call }) => call('/', a, b)),
  ]),
  scalar(infix('div'), 'The quotient as a BIGINT, rounded towards zero.', [
    takes(t.bigint, t.bigint)
      .coerce(meetingIn(isInteger, BIGINT))
      .gives(BIGINT)
      .total(divisorIsSafe)
      .accelerate(() => integerKernel(Operation.divide))
      .prepare((site) => dividing(site, (a, b) => integerResult(a / b, site))),
    decimals.gives(t.bigint).prepare((site) => dividing(site, (a, b) => BigInt.asIntN(64, a / b))),
  ]),
  scalar(
    infix('%', ['mod']),
    'The remainder, with the sign of the dividend.',
    remainders({ exact: (a, b) => a % b, floating: (a, b) => a % b, kernel: () => integerKernel(Operation.remainder) }),
  ),
  scalar(
    { name: 'pmod', mismatch: infix('pmod').mismatch },
    'The remainder, which is not negative if the divisor is positive.',
    remainders({
      exact: (a, b) => (a % b < 0n ? ((a % b) + b) % b : a % b),
      floating: (a, b, round) => (a % b < 0 ? round((a % b) + b) % b : a % b),
      kernel: ({ constants: [, divisor] }) => (Number(divisor) > 0 ? positiveRemainder : undefined),
    }),
  ),
  tryVariant('try_add', '+'),
  tryVariant('try_subtract', '-'),
  tryVariant('try_multiply', '*'),
  tryVariant('try_divide', '/'),
  tryVariant('try_mod', '%'),
];
