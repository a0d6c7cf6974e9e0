/** Calls a UDF on SQL values, and holds it to the type that it declared. */
import { inspect } from 'node:util';
import { fieldOf, fromJs, isRecord } from '../../exec/formats/memory/from-js.js';
import { asList } from '../../exec/formats/memory/infer-type.js';
import type { HostedFunction } from '../../exec/udf/desk.js';
import { rowReader } from '../../exec/vector/values.js';
import { TsqlError } from '../../planner/errors.js';
import type { Settings } from '../../planner/settings.js';
import { type DataType, formatType, type Value } from '../../planner/types.js';
import { toJs } from '../result/to-js.js';
import type { Udf } from './udf.js';

const BRIEFLY = { breakLength: Infinity, maxArrayLength: 10, maxStringLength: 100, depth: 2 };

export function hostedFunction(udf: Udf, parameters: readonly DataType[], settings: Settings): HostedFunction {
  const converters = parameters.map((type) => toJs(type, { settings, bigint: udf.bigint }));
  const [fits, convert] = [kindTest(udf.type), fromJs(udf.type, settings)];
  const { body } = udf;

  function call(args: unknown[]): Value {
    let result: unknown;
    try {
      result = body(...args);
    } catch (cause) {
      const reason = cause instanceof Error ? `${cause.name}: ${cause.message}` : inspect(cause, BRIEFLY);
      throw new TsqlError('FAILED_EXECUTE_UDF', { message: `The UDF ${callText(udf, args)} threw ${reason}`, cause });
    }
    if (!fits(result)) throw wrongType(udf, args, result);
    try {
      return convert(result);
    } catch {
      throw wrongType(udf, args, result);
    }
  }

  return {
    parameters,
    type: udf.type,
    over(vectors) {
      const readers = vectors.map(rowReader);
      const args = new Array<unknown>(readers.length);
      return (row) => {
        for (let i = 0; i < args.length; i++) args[i] = converters[i](readers[i](row));
        return call(args);
      };
    },
  };
}

/** Rows that are registered may hold `'12'` for an INT. From a UDF, that is a mistake. */
function kindTest(type: DataType): (value: unknown) => boolean {
  const test = kindTestOfValues(type);
  return (value) => value === null || value === undefined || test(value);
}

function kindTestOfValues(type: DataType): (value: unknown) => boolean {
  switch (type.kind) {
    case 'boolean':
      return (value) => typeof value === 'boolean';
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'bigint':
      return (value) => Number.isSafeInteger(value) || typeof value === 'bigint';
    case 'float':
    case 'double':
      return (value) => typeof value === 'number' || typeof value === 'bigint';
    case 'decimal':
      return (value) => typeof value === 'string' || typeof value === 'number' || typeof value === 'bigint';
    case 'date':
    case 'timestamp':
    case 'timestamp_ntz':
      return (value) => value instanceof Date || typeof value === 'string';
    case 'binary':
      return (value) => value instanceof Uint8Array || value instanceof ArrayBuffer;
    case 'array': {
      const element = kindTest(type.element);
      return (value) => asList(value) !== undefined && Array.from(asList(value)!).every(element);
    }
    case 'map': {
      const element = kindTest(type.value);
      return (value) =>
        value instanceof Map
          ? [...value.values()].every(element)
          : isRecord(value) && Object.values(value).every(element);
    }
    case 'struct': {
      const fields = type.fields.map((field) => [field.name, kindTest(field.type)] as const);
      return (value) => isRecord(value) && fields.every(([name, test]) => test(fieldOf(value, name)));
    }
    default:
      return (value) => typeof value === 'string';
  }
}

function wrongType(udf: Udf, args: readonly unknown[], result: unknown): TsqlError {
  const isPromise = result instanceof Promise;
  // Nobody else will hear of it if it rejects, and that would end the process.
  if (isPromise) result.catch(() => {});
  const returned = isPromise ? 'a promise' : inspect(result, BRIEFLY);
  return new TsqlError('FAILED_EXECUTE_UDF', {
    message: `The UDF ${callText(udf, args)} returned ${returned}, which is no ${formatType(udf.type)}.`,
    hint: isPromise ? 'A UDF cannot be async.' : 'The option returns sets its type.',
  });
}

function callText({ name }: Udf, args: readonly unknown[]): string {
  return `${name}(${args.map((arg) => inspect(arg, BRIEFLY)).join(', ')})`;
}
