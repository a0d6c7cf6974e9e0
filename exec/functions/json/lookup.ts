/** Functions that look into JSON text without a schema. Malformed text gives NULL. */
import { TsqlError } from '../../../planner/errors.js';
import { arrayType, type DataType, STRING, structType, VOID } from '../../../planner/types.js';
import { type Json, JsonFlaw, type Leniency, membersOf, parseJson } from '../../formats/json/parse.js';
import { kernels } from '../../memory/heap.js';
import { flatten, outOfLineBytes } from '../../vector/flatten.js';
import { bothValid } from '../../vector/masks.js';
import { vectorOf } from '../../vector/values.js';
import { type Accelerator, type CallSite, type Family, generator, rememberLast, scalar, t, takes } from '../define.js';
import { followPath, parsePath, rewriteJson } from './path.js';

const LENIENCY: Leniency = { singleQuotes: true, controlCharacters: true, trailingText: true };

function read(text: string): Json | undefined {
  const json = parseJson(text, LENIENCY);
  return json instanceof JsonFlaw ? undefined : json;
}

function pathReader(): (text: string, path: string) => string | null {
  const stepsOf = rememberLast(parsePath);
  return (text, path) => {
    const [json, steps] = [read(text), stepsOf(path)];
    return json === undefined || !steps ? null : followPath(json, steps);
  };
}

/** For a constant path of nothing but keys. */
function keyReader({ constants: [, path] }: CallSite): Accelerator | undefined {
  const keys = typeof path === 'string' ? parsePath(path) : undefined;
  if (!keys?.length || !keys.every((step) => typeof step === 'string')) return undefined;
  return ([texts], run) => {
    const { length, scratch } = run;
    if (texts.encoding === 'constant') return undefined;
    const [room, found] = [scratch.allocate(outOfLineBytes(texts) + 13 * length), scratch.allocate(length)];
    const { data } = vectorOf(STRING, keys, scratch);
    const lookUp = kernels.lookUpJson.bind(undefined, data, keys.length, room, found);
    const values = flatten(run.unary(STRING, texts, lookUp), scratch);
    return { ...values, validity: bothValid(values.validity, found, length, scratch) };
  };
}

function tupleType(types: readonly DataType[]): DataType {
  if (types.some(({ kind }) => kind !== 'string')) {
    throw new TsqlError('DATATYPE_MISMATCH.NON_STRING_TYPE', {
      message: 'All arguments of json_tuple must be strings.',
    });
  }
  return arrayType(structType(types.slice(1).map((_, i) => ({ name: `c${i}`, type: STRING }))));
}

function tupleOf(text: string | null, keys: readonly (string | null)[]): (string | null)[] {
  const json = text === null ? undefined : read(text);
  return keys.map((key) => {
    const member = json instanceof Map && key !== null ? (json.get(key) ?? null) : null;
    return member === null || typeof member === 'string' ? member : rewriteJson(member);
  });
}

const tupleArgument = t.nullable(t.group<string>('STRING', () => true, VOID));

export const jsonLookupFunctions: Family = [
  scalar('get_json_object', "What a path such as '$.items[0].name' reaches in JSON text.", [
    takes(t.exactly(t.string), t.exactly(t.string)).gives(t.string).accelerate(keyReader).prepare(pathReader),
  ]),
  scalar('json_array_length', 'The number of elements of a JSON array.', [
    takes(t.exactly(t.string))
      .gives(t.int)
      .compute((text) => {
        const json = read(text);
        return Array.isArray(json) ? json.length : null;
      }),
  ]),
  scalar('json_object_keys', 'The keys of a JSON object.', [
    takes(t.exactly(t.string))
      .gives(t.arrayOf(t.string))
      .compute((text) => {
        const json = read(text);
        return json instanceof Map ? membersOf(json).map(([key]) => key) : null;
      }),
  ]),
  generator('json_tuple', 'One row, with a column for each of the given keys of a JSON object.', [
    takes(tupleArgument, tupleArgument, t.rest(tupleArgument))
      .gives(tupleType)
      .compute((text, key, moreKeys) => [tupleOf(text, [key, ...moreKeys])]),
  ]),
];
