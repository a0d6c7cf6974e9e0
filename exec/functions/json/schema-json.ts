/** Schemas in the JSON form that Spark's `schema.json()` prints. */
import { TsqlError } from '../../../planner/errors.js';
import { parseDataType } from '../../../planner/sql/parse.js';
import { arrayType, type DataType, type Field, mapType, structType } from '../../../planner/types.js';
import { type Json, JsonFlaw, parseJson } from '../../formats/json/parse.js';

export function parseSchemaJson(text: string): DataType {
  const json = parseJson(text);
  return json instanceof JsonFlaw ? refuse(json.message) : typeOf(json);
}

function typeOf(json: Json): DataType {
  if (typeof json === 'string') return parseDataType(json);
  const kind = member(json, 'type');
  if (kind === 'array') return arrayType(typeOf(member(json, 'elementType')));
  if (kind === 'map') return mapType(typeOf(member(json, 'keyType')), typeOf(member(json, 'valueType')));
  const fields = kind === 'struct' ? member(json, 'fields') : refuse('A nested type is an array, a map or a struct.');
  return Array.isArray(fields) ? structType(fields.map(fieldOf)) : refuse('The fields of a struct must be an array.');
}

function fieldOf(json: Json): Field {
  const name = member(json, 'name');
  return typeof name === 'string' ? { name, type: typeOf(member(json, 'type')) } : refuse('A name must be a string.');
}

function member(json: Json, key: string): Json {
  return (json instanceof Map ? json.get(key) : undefined) ?? refuse(`An object with the key "${key}" is missing.`);
}

function refuse(fault: string): never {
  throw new TsqlError('INVALID_SCHEMA.PARSE_ERROR', { message: `The schema cannot be read. ${fault}` });
}
