/** JSON text to and from typed values, with the options of Spark's JSON files. */
import { typeName } from '../../../planner/coercion/type-classes.js';
import { TsqlError } from '../../../planner/errors.js';
import type { Settings } from '../../../planner/settings.js';
import { containsType, type DataType, isNested, STRING, type Value } from '../../../planner/types.js';
import type { Options } from '../../formats/format.js';
import { jsonReader } from '../../formats/json/convert.js';
import { JsonFlaw, parseJson, readLeniency } from '../../formats/json/parse.js';
import { jsonPrinter } from '../../formats/json/print.js';
import { inferenceRules, Shape } from '../../formats/json/shape.js';
import { readJsonPrinting } from '../../formats/json/write.js';
import { Misfit } from '../../formats/text/column.js';
import { flagOption, readSpelling } from '../../formats/text/options.js';
import { firstArgumentOnly } from '../column-names.js';
import { type CallSite, type Family, scalar, t, takes } from '../define.js';
import type { Arguments } from '../definition.js';
import { inferringSchema, optionsAt, optionsParameter, parsingBySchema, Recovery } from './arguments.js';
import { withCapitalEscapes } from './path.js';

function checkNested(type: DataType, { name }: Arguments): void {
  if (isNested(type)) return;
  throw new TsqlError('DATATYPE_MISMATCH.INVALID_JSON_SCHEMA', {
    message: `${name} works with a struct, an array or a map, not with ${typeName(type)}.`,
  });
}

function checkSchema(type: DataType, site: Arguments): void {
  checkNested(type, site);
  if (containsType(type, (part) => part.kind === 'map' && part.key.kind !== 'string')) {
    throw new TsqlError('DATATYPE_MISMATCH.INVALID_JSON_MAP_KEY_TYPE', {
      message: `JSON keys are strings, so from_json cannot give ${typeName(type)}.`,
    });
  }
}

function parser(site: CallSite): (text: string) => Value {
  const { name, type, settings } = site;
  const options = optionsAt(site, 2);
  const recovery = new Recovery(name, type, options, settings);
  const leniency = readLeniency(options, 'spark');
  const read = jsonReader(recovery.parsedType, readSpelling(options, 'spark', settings));
  const wrapsObjects = type.kind === 'array' && type.element.kind === 'struct';
  return (text) => {
    if (/^[ \t\r\n]*$/.test(text)) return null;
    const json = parseJson(text, leniency);
    if (json instanceof JsonFlaw || json === null) return recovery.malformed(text, null);
    const value = read(wrapsObjects && json instanceof Map ? [json] : json);
    return value instanceof Misfit ? recovery.malformed(text, value.partial) : recovery.wellFormed(value);
  };
}

function printer(site: CallSite): (value: Value) => string {
  const options = optionsAt(site, 1);
  const print = jsonPrinter(site.types[0], readJsonPrinting({ options, defaults: 'spark' }, site.settings));
  const layOut = flagOption(options, 'pretty') ? indent : String;
  return (value) => layOut(withCapitalEscapes(print(value)));
}

/** Spark's pretty form gives each member of an object a line, and keeps an array on one. */
function indent(json: string): string {
  const open: string[] = [];
  let margin = '\n';
  return json.replace(/"(?:[^"\\]|\\.)*"|\{\}|\[\]|[{}[\],:]/g, (token) => {
    if (token.length > 1) return token.startsWith('"') ? token : `${token[0]} ${token[1]}`;
    if (token === ':') return ' : ';
    if (token === ',') return open.at(-1) === '{' ? `,${margin}` : ', ';
    if (token === '{' || token === '[') open.push(token);
    else open.pop();
    if (token === '[' || token === ']') return token === '[' ? '[ ' : ' ]';
    margin = token === '{' ? `${margin}  ` : margin.slice(0, -2);
    return token === '{' ? token + margin : margin + token;
  });
}

function inferType(sample: string, options: Options, settings: Settings): DataType {
  if (sample.trim() === '') return STRING;
  const json = parseJson(sample, readLeniency(options, 'spark'));
  if (json instanceof JsonFlaw)
    throw new TsqlError('MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION', { message: json.message });
  const shape = new Shape(inferenceRules(options, readSpelling(options, 'spark', settings)));
  shape.add(json);
  return shape.type();
}

export const typedJsonFunctions: Family = [
  scalar(
    { name: 'from_json', columnName: firstArgumentOnly },
    "Reads JSON text by a schema such as 'a INT, b ARRAY<STRING>'.",
    [parsingBySchema(checkSchema, parser)],
  ),
  scalar({ name: 'to_json', columnName: firstArgumentOnly }, 'Writes a struct, an array or a map as JSON.', [
    takes(t.any, optionsParameter)
      .gives(([type], site) => {
        if (type.kind !== 'void') checkNested(type, site);
        optionsAt(site, 1);
        return STRING;
      })
      .prepare(printer),
  ]),
  scalar(
    { name: 'schema_of_json', columnName: firstArgumentOnly },
    'The schema of a constant JSON text, for `from_json`.',
    [inferringSchema(inferType)],
  ),
];
