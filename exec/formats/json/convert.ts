/** From parsed JSON to a value of a given type. */
import {
  isFloating,
  isInteger,
  isNumeric,
  type DataType,
  type MapType,
  type StructType,
  type Value,
} from '../../../planner/types.js';
import { MISFIT, Misfit, type Spelling, type ValueReader } from '../text/column.js';
import { toInteger } from '../text/numbers.js';
import { nonFinite, plainNumberParser, textReader } from '../text/read-value.js';
import { JsonNumber, printJson, type Json } from './parse.js';

/** As in Spark, a struct keeps the fields that fit as its Misfit's partial value. */
export function jsonReader(type: DataType, spelling: Spelling): ValueReader<Json> {
  const read = presentReader(type, spelling);
  return (json) => (json === null ? null : read(json));
}

function presentReader(type: DataType, spelling: Spelling): ValueReader<Json> {
  switch (type.kind) {
    case 'string':
      return (json) => stringOf(json, spelling);
    case 'array':
      return arrayReader(jsonReader(type.element, spelling));
    case 'map':
      return mapReader(type, spelling);
    case 'struct':
      return structReader(type, spelling);
    case 'binary':
      return (json) => (typeof json === 'string' ? fromBase64(json) : MISFIT);
    case 'void':
      return () => MISFIT;
    default:
      return scalarReader(type, spelling);
  }
}

/** An escape can name half a surrogate pair, which UTF-8 cannot hold. */
function stringOf(json: Json, { rules }: Spelling): string | Misfit {
  if (typeof json !== 'string') return printJson(json);
  if (json.isWellFormed()) return json;
  return rules === 'spark' ? json.replace(/\p{Surrogate}/gu, '?') : new Misfit(json.toWellFormed());
}

function fromBase64(text: string): Uint8Array | Misfit {
  return text.length % 4 === 0 && /^[\w+/]*={0,2}$/.test(text) ? new Uint8Array(Buffer.from(text, 'base64')) : MISFIT;
}

function scalarReader(type: DataType, spelling: Spelling): ValueReader<Json> {
  const fromNumber = numberReader(type, spelling);
  const fromString = stringReader(type, spelling);
  return (json) => {
    if (json instanceof JsonNumber) return fromNumber(json.text) ?? MISFIT;
    if (typeof json === 'string') return fromString(json);
    return typeof json === 'boolean' && type.kind === 'boolean' ? json : MISFIT;
  };
}

function numberReader(type: DataType, spelling: Spelling): (text: string) => Value | undefined {
  if (type.kind === 'timestamp') {
    return (text) => {
      const seconds = text.length <= 12 ? toInteger(text, 'bigint') : undefined;
      return seconds === undefined ? undefined : BigInt(seconds) * 1_000_000n;
    };
  }
  if (!isNumeric(type)) return () => undefined;
  const parse = plainNumberParser(type, spelling);
  return isFloating(type) ? (text) => parse(text) ?? nonFinite(text, spelling) : parse;
}

/** Only a schema that the user gave, with tsql's defaults, turns any string into a number or a boolean. */
function stringReader(type: DataType, spelling: Spelling): ValueReader<string> {
  const isBare = isInteger(type) || isFloating(type) || type.kind === 'boolean';
  if (spelling.rules === 'cast' || (spelling.rules === 'spark' && !isBare)) return textReader({ type }, spelling);
  return (text) => (isFloating(type) ? nonFinite(text, spelling) : undefined) ?? MISFIT;
}

/** Collects the parts of a nested value. One that is lost altogether takes an array or a map with it. */
function collect(parts: readonly (Value | Misfit)[], onLost: 'keepOthers' | 'loseAll'): Value | Misfit {
  if (!parts.some((part) => part instanceof Misfit)) return parts as Value[];
  if (onLost === 'loseAll' && parts.some((part) => part instanceof Misfit && part.partial === null)) return MISFIT;
  return new Misfit(parts.map((part) => (part instanceof Misfit ? part.partial : part)));
}

function arrayReader(readElement: ValueReader<Json>): ValueReader<Json> {
  return (json) => (Array.isArray(json) ? collect(json.map(readElement), 'loseAll') : MISFIT);
}

function mapReader(type: MapType, spelling: Spelling): ValueReader<Json> {
  const [readKey, readValue] = [textReader({ type: type.key }, spelling), jsonReader(type.value, spelling)];
  const readEntry = ([key, value]: [string, Json]): Value | Misfit =>
    collect([readKey(key) ?? MISFIT, readValue(value)], 'loseAll');
  return (json) => (json instanceof Map ? collect(Array.from(json, readEntry), 'loseAll') : MISFIT);
}

/** An inferred struct must have a field for every key. A schema that the user gave picks the keys that it wants. */
function structReader({ fields }: StructType, spelling: Spelling): ValueReader<Json> {
  const readers = fields.map(({ type }) => jsonReader(type, spelling));
  return (json) => {
    if (!(json instanceof Map)) return MISFIT;
    let found = 0;
    const values = fields.map(({ name }, i) => {
      const member = json.get(name);
      if (member === undefined) return null;
      found++;
      return readers[i](member);
    });
    return spelling.rules === 'exact' && found < json.size ? MISFIT : collect(values, 'keepOthers');
  };
}
