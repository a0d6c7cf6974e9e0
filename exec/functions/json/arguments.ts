/** The schemas and options that the JSON and CSV functions take, and what they do with malformed text. */
import { quoteName, TsqlError } from '../../../planner/errors.js';
import type { Settings } from '../../../planner/settings.js';
import { parseDataType, parseSchema } from '../../../planner/sql/parse.js';
import { type DataType, formatType, structType, type Value } from '../../../planner/types.js';
import { typedName } from '../../../planner/wording.js';
import { refuseLegacyReading } from '../../datetime/legacy-policy.js';
import type { Options } from '../../formats/format.js';
import { withoutVoid } from '../../formats/json/shape.js';
import { corruptColumnName, modeOption } from '../../formats/text/options.js';
import { type CallSite, type Overload, t, takes } from '../define.js';
import type { Arguments } from '../definition.js';
import { isValueError } from '../values/cast-errors.js';
import { parseSchemaJson } from './schema-json.js';

const schemaParameter = t.constant({ ...t.any, label: 'schema' });
export const optionsParameter = t.optional(t.constant({ ...t.any, label: 'options' }));

/** The second argument: a type such as `ARRAY<INT>`, or columns such as `a INT, b STRING`. */
function schemaOf({ name, constants: [, text] }: Arguments): DataType {
  if (typeof text !== 'string') {
    throw new TsqlError('INVALID_SCHEMA.NON_STRING_LITERAL', {
      message: `The schema of ${name} must be a string, such as 'a INT, b STRING'.`,
    });
  }
  if (text.trimStart().startsWith('{')) return parseSchemaJson(text);
  try {
    return /^\s*\w+\s*(<|\(|$)/.test(text) ? parseDataType(text) : structType(parseSchema(text));
  } catch (error) {
    if (!isValueError(error)) throw error;
    // The error's own place is in the schema's text, and not in the query.
    throw new TsqlError('PARSE_SYNTAX_ERROR', { message: `'${text}' is not a schema. ${error.details.message}` });
  }
}

export function optionsAt({ name, types, constants }: Arguments, position: number): Options {
  if (position >= types.length) return new Map();
  const entries = (constants[position] ?? []) as Value[][];
  const isMap = types[position].kind === 'map';
  if (isMap && entries.flat().every((part) => typeof part === 'string')) {
    return new Map((entries as string[][]).map(([key, value]) => [key.toLowerCase(), value]));
  }
  throw new TsqlError(`INVALID_OPTIONS.${isMap ? 'NON_STRING_TYPE' : 'NON_MAP_FUNCTION'}`, {
    message: `The options of ${name} must be a map of strings, such as map('dateFormat', 'd/M/y').`,
  });
}

/** The overload of from_json or from_csv. `check` refuses the schemas that its format cannot fill. */
export function parsingBySchema(
  check: (type: DataType, site: Arguments) => void,
  parser: (site: CallSite) => (text: string) => Value,
): Overload {
  return takes(t.exactly(t.string), schemaParameter, optionsParameter)
    .gives((_, site) => {
      const type = schemaOf(site);
      check(type, site);
      optionsAt(site, 2);
      return type;
    })
    .prepare(parser);
}

/** The overload of schema_of_json or schema_of_csv. */
export function inferringSchema(infer: (sample: string, options: Options, settings: Settings) => DataType): Overload {
  return takes(t.nullable(t.constant(t.exactly(t.string))), optionsParameter)
    .gives(t.string)
    .prepare((site) => () => printSchema(withoutVoid(infer(sampleOf(site), optionsAt(site, 1), site.settings))));
}

function sampleOf({ name, constants: [sample] }: Arguments): string {
  if (typeof sample === 'string') return sample;
  throw new TsqlError('DATATYPE_MISMATCH.UNEXPECTED_NULL', {
    message: `The sample given to ${name} must not be NULL.`,
  });
}

/** A type as a schema argument spells it: `STRUCT<a: BIGINT>`. */
function printSchema(type: DataType): string {
  if (type.kind === 'array') return `ARRAY<${printSchema(type.element)}>`;
  if (type.kind !== 'struct') return formatType(type).toUpperCase();
  return `STRUCT<${type.fields.map((field) => `${typedName(field.name)}: ${printSchema(field.type)}`).join(', ')}>`;
}

/** How a parsing function treats text that does not fit its schema. */
export class Recovery {
  /** The schema without the column for corrupt records, which the text does not fill. */
  readonly parsedType: DataType;
  private readonly corruptPosition: number;
  private readonly failsFast: boolean;

  constructor(
    private readonly functionName: string,
    type: DataType,
    options: Options,
    settings: Settings,
  ) {
    refuseLegacyReading(type, settings);
    const mode = modeOption(options);
    if (mode === 'DROPMALFORMED') {
      throw new TsqlError('PARSE_MODE_UNSUPPORTED', {
        message: `${functionName} cannot drop rows: its mode is PERMISSIVE or FAILFAST.`,
      });
    }
    this.failsFast = mode === 'FAILFAST';
    const fields = type.kind === 'struct' ? type.fields : [];
    this.corruptPosition = fields.findIndex(({ name }) => name === corruptColumnName(options, settings));
    const corrupt = fields[this.corruptPosition];
    if (corrupt && corrupt.type.kind !== 'string') {
      throw new TsqlError('INVALID_CORRUPT_RECORD_TYPE', {
        message: `${quoteName(corrupt.name)} holds corrupt records, and so must be a STRING.`,
      });
    }
    this.parsedType = corrupt ? structType(fields.toSpliced(this.corruptPosition, 1)) : type;
  }

  wellFormed(value: Value): Value {
    return this.withCorruptText(value, null);
  }

  /** A struct keeps the fields that could be read. */
  malformed(text: string, partial: Value): Value {
    if (this.failsFast) {
      throw new TsqlError('MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION', {
        message: `${this.functionName} cannot read '${text.slice(0, 100)}' as ${formatType(this.parsedType)}.`,
        hint: 'The mode PERMISSIVE gives NULLs for such text.',
      });
    }
    const { parsedType } = this;
    return parsedType.kind === 'struct'
      ? this.withCorruptText(partial ?? parsedType.fields.map(() => null), text || null)
      : partial;
  }

  private withCorruptText(value: Value, text: string | null): Value {
    return this.corruptPosition < 0 ? value : (value as Value[]).toSpliced(this.corruptPosition, 0, text);
  }
}
