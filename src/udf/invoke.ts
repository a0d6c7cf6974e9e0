/** Calls a UDF on SQL values, and holds it to the type that it declared. */
import { inspect } from 'node:util';
import { fromJs } from '../../exec/formats/memory/from-js.js';
import { bytes, int32 } from '../../exec/memory/heap.js';
import type { HostedFunction } from '../../exec/udf/desk.js';
import { rowReader } from '../../exec/vector/values.js';
import { ALL_VALID, type FlatVector, type Vector } from '../../exec/vector/vector.js';
import { TsqlError } from '../../planner/errors.js';
import type { Settings } from '../../planner/settings.js';
import { type DataType, formatType, type Value } from '../../planner/types.js';
import { type Conversion, toJs } from '../result/to-js.js';
import { kindTest } from './kinds.js';
import type { Udf } from './udf.js';

type JsReader = (row: number) => unknown;

export function hostedFunction(udf: Udf, parameters: readonly DataType[], settings: Settings): HostedFunction {
  const readerMakers = parameters.map((type) => readerMaker(type, { settings, bigint: udf.bigint }));
  const convert = resultConverter(udf.type, settings);
  return {
    parameters,
    type: udf.type,
    over(vectors) {
      const readers = vectors.map((vector, i) => readerMakers[i](vector));
      const call = caller(udf.body, readers);
      const callText = (row: number): string => `${udf.name}(${readers.map((read) => brief(read(row))).join(', ')})`;
      return (row) => {
        let result: unknown;
        try {
          result = call(row);
        } catch (cause) {
          throw threw(callText(row), cause);
        }
        const value = convert(result);
        if (value === undefined) throw wrongType(callText(row), result, udf.type);
        return value;
      };
    },
  };
}

/** Spreading an array would cost more than most UDFs do. */
function caller(body: Udf['body'], readers: readonly JsReader[]): JsReader {
  const [first, second] = readers;
  if (readers.length === 1) return (row) => body(first(row));
  if (readers.length === 2) return (row) => body(first(row), second(row));
  return (row) => body(...readers.map((read) => read(row)));
}

function readerMaker(type: DataType, conversion: Conversion): (vector: Vector) => JsReader {
  if (type.kind === 'double' || type.kind === 'int') return rowReader;
  const convert = toJs(type, conversion);
  const givesNumbers = type.kind === 'bigint' && conversion.bigint !== 'always';
  return (vector) => {
    const read = rowReader(vector);
    const general: JsReader = (row) => convert(read(row));
    return givesNumbers && vector.encoding === 'flat' ? smallLongReader(vector, general) : general;
  };
}

/** Reads a BIGINT from its halves where a number holds it, since making a `bigint` on the way is slow. */
function smallLongReader({ data, validity }: FlatVector, general: JsReader): JsReader {
  const words = data / 4;
  return (row) => {
    if (validity !== ALL_VALID && bytes[validity + row] === 0) return null;
    const low = int32[words + 2 * row];
    const high = int32[words + 2 * row + 1];
    if (high === low >> 31) return low;
    const number = high * 2 ** 32 + (low >>> 0);
    return Number.isSafeInteger(number) ? number : general(row);
  };
}

/** Gives undefined for a result that is not of the type. */
function resultConverter(type: DataType, settings: Settings): (result: unknown) => Value | undefined {
  const [fits, convert] = [kindTest(type), fromJs(type, settings)];
  const general = (result: unknown): Value | undefined => {
    try {
      return fits(result) ? convert(result) : undefined;
    } catch {
      return undefined;
    }
  };
  return type.kind === 'double' ? (result) => (typeof result === 'number' ? result : general(result)) : general;
}

function threw(call: string, cause: unknown): TsqlError {
  const reason = cause instanceof Error ? `${cause.name}: ${cause.message}` : brief(cause);
  return new TsqlError('FAILED_EXECUTE_UDF', { message: `The UDF ${call} threw ${reason}`, cause });
}

function wrongType(call: string, result: unknown, type: DataType): TsqlError {
  const isPromise = result instanceof Promise;
  // Nobody else will hear of it if it rejects, and that would end the process.
  if (isPromise) result.catch(() => {});
  return new TsqlError('FAILED_EXECUTE_UDF', {
    message: `The UDF ${call} returned ${isPromise ? 'a promise' : brief(result)}, which is no ${formatType(type)}.`,
    hint: isPromise ? 'A UDF cannot be async.' : 'The option returns sets its type.',
  });
}

function brief(value: unknown): string {
  return inspect(value, { breakLength: Infinity, maxArrayLength: 10, maxStringLength: 100 });
}
