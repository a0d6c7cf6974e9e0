/** CAST on vectors. Kernels take the common conversions, and values/cast.ts everything else. */
import { castAlwaysSucceeds } from '../../planner/coercion/cast-rules.js';
import type { Cast } from '../../planner/logical/expression.js';
import { BIGINT, type DataType, type DecimalType, DOUBLE, isFloating, isInteger } from '../../planner/types.js';
import { MICROS_PER_DAY, MICROS_PER_SECOND } from '../datetime/clock.js';
import { zoneNamed } from '../datetime/zone.js';
import type { VectorFunction } from '../functions/definition.js';
import type { Conversion } from '../functions/values/cast-errors.js';
import { valueCaster } from '../functions/values/cast.js';
import { powerOfTen } from '../functions/values/decimal.js';
import { bitsOf } from '../functions/values/integers.js';
import { kernels } from '../memory/heap.js';
import type { Task } from '../task.js';
import { MAX_64_BIT_PRECISION, storageOf, widthOf } from '../vector/storage.js';
import type { Vector } from '../vector/vector.js';
import {
  calculateIntegers,
  calculateWideDecimals,
  fitDigits,
  Operation,
  relabel,
  shiftDigits,
} from './exact-kernels.js';
import type { KernelRun } from './kernel-run.js';
import { accelerated, liftValues } from './lift.js';
import { wallClockOf } from './wall-clock.js';

/** As numbered in convert-text.ts. */
const Notation = { integer: 0, decimal: 1, double: 2, date: 3, timestamp: 4 } as const;
const PRINTED_BYTES = 32;
/** Without ANSI mode, a decimal of a larger scale may print with an exponent. */
const LARGEST_PLAIN_SCALE = 6;

export function castFunction({ input, type, mode, semantics }: Cast, task: Task): VectorFunction {
  const conversion = { from: input.type, to: type, mode, timeZone: (semantics ?? task.settings).timeZone };
  const cast = valueCaster(input.type, type, conversion);
  const general = liftValues(type, task, ([value]) => cast(value));
  return accelerated(general, ([values], run) => convert(values, conversion, run), task);
}

function convert(input: Vector, conversion: Conversion, run: KernelRun): Vector | undefined {
  const { from, to } = conversion;
  if (from.kind === 'string') return to.kind === 'binary' ? relabel(input, to, run) : parse(input, conversion, run);
  if (from.kind === 'binary') return relabel(input, to, run);
  if (to.kind === 'string') return print(input, conversion, run);
  if (isFloating(from)) return fromFloating(input, to, run);
  if (from.kind === 'decimal' && to.kind === 'decimal') return toDecimal(input, to, run);
  if (storageOf(from) === 'i32' && isInteger(from) && to.kind === 'double')
    return run.unary(to, input, kernels.int32sToDoubles);
  if (isInteger(from) || from.kind === 'boolean' || from.kind === 'decimal') return fromExact(input, to, run);
  return convertDatetime(input, conversion, run);
}

function scaleOf(type: DataType): number {
  return type.kind === 'decimal' ? type.scale : 0;
}

/** The values of a boolean, a date, an integer or a decimal in 64 bits, if the kernels can take them so. */
function asInt64s(input: Vector, run: KernelRun): Vector | undefined {
  if (storageOf(input.type) === 'i8') return run.unary(BIGINT, input, kernels.booleansToInt64s);
  if (storageOf(input.type) === 'i32') return run.unary(BIGINT, input, kernels.int32sToInt64s);
  return scaleOf(input.type) <= MAX_64_BIT_PRECISION ? run.in64Bits(input) : undefined;
}

function fromExact(input: Vector, to: DataType, run: KernelRun): Vector | undefined {
  const values = asInt64s(input, run);
  const scale = scaleOf(input.type);
  if (!values) return undefined;
  if (to.kind === 'decimal') return toDecimal(values, to, run);
  if (to.kind === 'double')
    return run.unary(to, values, (...operands) => kernels.decimalsToDoubles(scale, ...operands));
  if (!isInteger(to)) return undefined;
  if (scale === 0) return toInteger(values, to, run);
  return toInteger(calculateIntegers(Operation.divide, values, run.constant(BIGINT, powerOfTen(scale)), run), to, run);
}

function toInteger(values: Vector, to: DataType, run: KernelRun): Vector {
  if (to.kind === 'bigint') return relabel(values, to, run);
  const limit = (1n << BigInt(bitsOf(to) - 1)) - 1n;
  return run.unary(to, values, (...operands) => kernels.fitInt64s(limit, widthOf(to), ...operands));
}

/** From a BIGINT or a decimal. */
function toDecimal(input: Vector, to: DecimalType, run: KernelRun): Vector | undefined {
  const shift = to.scale - scaleOf(input.type);
  const values = Math.abs(shift) <= MAX_64_BIT_PRECISION ? run.in64Bits(input) : undefined;
  if (values) {
    const trial = run.trial();
    const shifted = shiftDigits(values, shift, trial);
    if (!trial.declinedRows(shifted))
      return (castAlwaysSucceeds(input.type, to) ? relabel : fitDigits)(shifted, to, run);
  }
  const shifts = { aShift: Math.max(shift, 0), bShift: 0, resultShift: Math.max(-shift, 0) };
  return calculateWideDecimals({ operation: Operation.add, ...shifts, type: to }, input, run.constant(BIGINT, 0n), run);
}

function fromFloating(input: Vector, to: DataType, run: KernelRun): Vector | undefined {
  const doubles = input.type.kind === 'float' ? run.unary(DOUBLE, input, kernels.floatsToDoubles) : input;
  if (to.kind === 'double') return doubles;
  if (to.kind === 'float') return run.unary(to, doubles, kernels.doublesToFloats);
  if (isInteger(to)) return toInteger(run.unary(BIGINT, doubles, kernels.truncateDoubles), to, run);
  if (to.kind !== 'decimal' || to.scale > MAX_64_BIT_PRECISION) return undefined;
  return fitDigits(
    run.unary(BIGINT, doubles, (...operands) => kernels.doublesToDecimals(to.scale, ...operands)),
    to,
    run,
  );
}

/** The microseconds by which wall clocks are ahead of the type's values, if that never changes. */
function clockOffset({ kind }: DataType, timeZone: string): bigint | undefined {
  if (kind === 'date' || kind === 'timestamp_ntz') return 0n;
  const seconds = kind === 'timestamp' ? zoneNamed(timeZone).fixedOffset : undefined;
  return seconds === undefined ? undefined : BigInt(seconds) * MICROS_PER_SECOND;
}

function addMicros(values: Vector, micros: bigint, run: KernelRun): Vector {
  return micros === 0n ? values : calculateIntegers(Operation.add, values, run.constant(BIGINT, micros), run);
}

function convertDatetime(input: Vector, { from, to, timeZone }: Conversion, run: KernelRun): Vector | undefined {
  const [before, after] = [clockOffset(from, timeZone), clockOffset(to, timeZone)];
  if (from.kind === 'timestamp' && before === undefined && after === 0n) {
    return fromWallClock(wallClockOf(input, zoneNamed(timeZone), run), to, run);
  }
  if (before === undefined || after === undefined) return undefined;
  const day = run.constant(BIGINT, MICROS_PER_DAY);
  const micros =
    from.kind === 'date'
      ? calculateIntegers(Operation.multiply, run.unary(BIGINT, input, kernels.int32sToInt64s), day, run)
      : input;
  return fromWallClock(addMicros(micros, before - after, run), to, run);
}

function fromWallClock(micros: Vector, to: DataType, run: KernelRun): Vector {
  return to.kind === 'date' ? run.unary(to, micros, kernels.microsToDays) : relabel(micros, to, run);
}

function parse(input: Vector, { to, timeZone }: Conversion, run: KernelRun): Vector | undefined {
  const read = (notation: number, type: DataType): Vector =>
    run.unary(type, input, (...operands) => kernels.parseTexts(notation, scaleOf(to), ...operands));
  if (isInteger(to)) return toInteger(read(Notation.integer, BIGINT), to, run);
  if (isFloating(to)) return fromFloating(read(Notation.double, DOUBLE), to, run);
  if (to.kind === 'date') return read(Notation.date, to);
  if (to.kind === 'decimal' && to.scale <= MAX_64_BIT_PRECISION)
    return fitDigits(read(Notation.decimal, BIGINT), to, run);
  const offset = clockOffset(to, timeZone);
  return offset === undefined ? undefined : addMicros(read(Notation.timestamp, to), -offset, run);
}

function print(input: Vector, { from, to, mode, timeZone }: Conversion, run: KernelRun): Vector | undefined {
  const write = (notation: number, values: Vector | undefined): Vector | undefined => {
    const text = run.scratch.allocate(run.length * PRINTED_BYTES);
    return (
      values && run.unary(to, values, (...operands) => kernels.printTexts(notation, scaleOf(from), text, ...operands))
    );
  };
  if (mode === 'legacy' && scaleOf(from) > LARGEST_PLAIN_SCALE) return undefined;
  if (isInteger(from) || from.kind === 'decimal') {
    return write(scaleOf(from) === 0 ? Notation.integer : Notation.decimal, asInt64s(input, run));
  }
  if (from.kind === 'double' || from.kind === 'date') return write(Notation[from.kind], input);
  const offset = clockOffset(from, timeZone);
  return offset === undefined ? undefined : write(Notation.timestamp, addMicros(input, offset, run));
}
