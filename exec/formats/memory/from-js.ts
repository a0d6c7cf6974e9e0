/** Turns JavaScript values into SQL values of a known type. */
import { TsqlError } from '../../../planner/errors.js';
import type { Settings } from '../../../planner/settings.js';
import { formatType, isNested, STRING, TIMESTAMP, type DataType, type Value } from '../../../planner/types.js';
import { valueCaster } from '../../functions/values/cast.js';
import { asList } from './infer-type.js';

type Convert = (value: unknown) => Value;

/** A value that is not of the type's usual kind, such as `'19.99'` for a DECIMAL, is cast from its text. */
export function fromJs(type: DataType, settings: Settings): Convert {
  const usual = usualConversion(type, settings);
  const unusual = unusualConversion(type, settings);
  return (value) => (value === null || value === undefined ? null : (usual(value) ?? unusual(value)));
}

/** Only own properties count: a row without `constructor` has NULL there. */
export function fieldOf(record: object, name: string): unknown {
  return Object.hasOwn(record, name) ? (record as Record<string, unknown>)[name] : undefined;
}

/** Gives undefined for a value of another kind. */
function usualConversion(type: DataType, settings: Settings): (value: unknown) => Value | undefined {
  switch (type.kind) {
    case 'string':
      return (value) => (typeof value === 'string' ? wellFormed(value) : undefined);
    case 'boolean':
      return (value) => (typeof value === 'boolean' ? value : undefined);
    case 'int':
      return (value) => (typeof value === 'number' && (value | 0) === value ? value : undefined);
    case 'bigint':
      return toLong;
    case 'double':
      return (value) => (typeof value === 'number' ? value : undefined);
    case 'timestamp':
    case 'timestamp_ntz':
      return (value) => (value instanceof Date ? microsOf(value) : undefined);
    case 'binary':
      return (value) =>
        value instanceof Uint8Array || value instanceof ArrayBuffer ? new Uint8Array(value).slice() : undefined;
    case 'array': {
      const element = fromJs(type.element, settings);
      return (value) => {
        const list = asList(value);
        return list && Array.from(list, element);
      };
    }
    case 'map': {
      const [key, element] = [fromJs(type.key, settings), fromJs(type.value, settings)];
      return (value) => entriesOf(value)?.map(([k, v]) => [key(k) ?? refuseNullKey(), element(v)]);
    }
    case 'struct': {
      const fields = type.fields.map(({ name, type }) => ({ name, convert: fromJs(type, settings) }));
      return (value) =>
        isRecord(value) ? fields.map(({ name, convert }) => convert(fieldOf(value, name))) : undefined;
    }
    default:
      return () => undefined;
  }
}

function unusualConversion(type: DataType, { timeZone }: Settings): Convert {
  const casts = new Map<DataType, (value: Value) => Value>();
  function cast(value: Value, from: DataType): Value {
    let caster = casts.get(from);
    if (!caster) casts.set(from, (caster = valueCaster(from, type, { mode: 'ansi', timeZone })));
    return caster(value);
  }
  return (value) => {
    if (value instanceof Date && type.kind === 'date') return cast(microsOf(value), TIMESTAMP);
    if (value instanceof Date && type.kind === 'string') return new Date(Number(microsOf(value) / 1000n)).toISOString();
    if (!isNested(type) && typeof value !== 'object') return cast(String(value), STRING);
    throw invalidValue(`A value of another kind cannot be read as ${formatType(type)}.`);
  };
}

function toLong(value: unknown): bigint | undefined {
  if (typeof value === 'number') return Number.isSafeInteger(value) ? BigInt(value) : undefined;
  return typeof value === 'bigint' && BigInt.asIntN(64, value) === value ? value : undefined;
}

export function isRecord(value: unknown): value is object {
  return Object.prototype.toString.call(value) === '[object Object]';
}

function entriesOf(value: unknown): [unknown, unknown][] | undefined {
  if (value instanceof Map) return [...value];
  return isRecord(value) ? Object.entries(value) : undefined;
}

function microsOf(date: Date): bigint {
  if (Number.isNaN(date.getTime())) throw invalidValue('An invalid Date is no TIMESTAMP.');
  return BigInt(date.getTime()) * 1000n;
}

function wellFormed(text: string): string {
  if (text.isWellFormed()) return text;
  throw invalidValue('A string holds half of a surrogate pair, which UTF-8 cannot.', 'Call toWellFormed() on it.');
}

function refuseNullKey(): never {
  throw new TsqlError('NULL_MAP_KEY', { message: 'The key of a map cannot be NULL.' });
}

function invalidValue(message: string, hint?: string): TsqlError {
  return new TsqlError('INVALID_INPUT_VALUE', { message, hint });
}
