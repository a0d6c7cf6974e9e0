/** CAST on single values, for every pair of types that planner/coercion/cast-rules.ts allows. */
import { isAnsiInterval, isDatetime } from '../../../planner/coercion/type-classes.js';
import type { CastMode } from '../../../planner/logical/expression.js';
import { type DataType, sameType, type Value } from '../../../planner/types.js';
import { daysOf, fitsLong, midnightOf } from '../../datetime/clock.js';
import { toInstant, toLocal, zoneNamed } from '../../datetime/zone.js';
import { type Conversion, orNull, overflowing } from './cast-errors.js';
import { lastUnitOf, numberCaster } from './cast-number.js';
import { stringCaster } from './cast-string.js';
import { bitsOf } from './integers.js';
import { valueToText } from './text.js';

export interface CastOptions {
  readonly mode: CastMode;
  readonly timeZone: string;
}

type Caster = (value: Value) => Value;

export function valueCaster(from: DataType, to: DataType, { mode, timeZone }: CastOptions): Caster {
  if (from.kind === 'void' || sameType(from, to)) return (value) => value;
  // These intervals came after Spark 3's lenient casts, and never had them.
  const isStrict = mode === 'legacy' && (isAnsiInterval(from) || isAnsiInterval(to));
  const cast = presentCaster({ from, to, mode: isStrict ? 'ansi' : mode, timeZone }) as Caster;
  if (mode === 'try') return (value) => (value === null ? null : orNull(() => cast(value)));
  return (value) => (value === null ? null : cast(value));
}

function presentCaster(conversion: Conversion): (value: never) => Value {
  const { from, to, mode, timeZone } = conversion;
  if (to.kind === 'string') return valueToText(from, { ansi: mode !== 'legacy', timeZone });
  if (from.kind === 'string') return stringCaster(conversion);
  if (to.kind === 'binary') return (value: number | bigint) => bigEndianBytes(BigInt(value), bitsOf(from) / 8);
  if (isDatetime(from) && isDatetime(to)) return datetimeCaster(conversion);
  if (from.kind === 'date') return () => null;
  if (isAnsiInterval(from) && isAnsiInterval(to)) {
    const unit = to.to === 'second' ? 1n : lastUnitOf(to);
    if (to.kind === 'dayTimeInterval') return (micros: bigint) => micros - (micros % unit);
    return (months: number) => months - (months % Number(unit));
  }
  return nestedCaster(conversion) ?? numberCaster(conversion);
}

function bigEndianBytes(value: bigint, count: number): Uint8Array {
  return Uint8Array.from({ length: count }, (_, i) => Number((value >> BigInt(8 * (count - 1 - i))) & 0xffn));
}

/** Every conversion passes through the wall-clock time. */
function datetimeCaster(conversion: Conversion): (value: never) => Value {
  const { from, to, timeZone } = conversion;
  const zone = zoneNamed(timeZone);
  return (value: number | bigint) => {
    const local =
      typeof value === 'number' ? midnightOf(value) : from.kind === 'timestamp' ? toLocal(value, zone) : value;
    if (to.kind === 'date') return daysOf(local);
    const micros = to.kind === 'timestamp' ? toInstant(local, zone) : local;
    return fitsLong(micros) ? micros : overflowing(value, conversion);
  };
}

function nestedCaster({ from, to, ...options }: Conversion): ((parts: never) => Value) | undefined {
  if (from.kind === 'array' && to.kind === 'array') {
    const element = valueCaster(from.element, to.element, options);
    return (elements: Value[]) => elements.map(element);
  }
  if (from.kind === 'map' && to.kind === 'map') {
    const [key, value] = [valueCaster(from.key, to.key, options), valueCaster(from.value, to.value, options)];
    return (entries: Value[][]) => {
      const cast = entries.map(([k, v]) => [key(k), value(v)]);
      return cast.some(([k]) => k === null) ? null : cast;
    };
  }
  if (from.kind !== 'struct' || to.kind !== 'struct') return undefined;
  const fields = from.fields.map((field, i) => valueCaster(field.type, to.fields[i].type, options));
  return (values: Value[]) => fields.map((field, i) => field(values[i]));
}
