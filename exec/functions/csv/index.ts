/** One line of CSV to and from a struct, with the options of Spark's CSV files. */
import { typeName } from '../../../planner/coercion/type-classes.js';
import { TsqlError } from '../../../planner/errors.js';
import type { Settings } from '../../../planner/settings.js';
import { type DataType, isNested, STRING, type StructType, structType, type Value } from '../../../planner/types.js';
import { SPARK_DIALECT, statedDialect } from '../../formats/csv/dialect.js';
import { fieldValue } from '../../formats/csv/read.js';
import { splitLine } from '../../formats/csv/record.js';
import { SparkGuess } from '../../formats/csv/spark-guess.js';
import { csvWriter } from '../../formats/csv/write.js';
import type { Options } from '../../formats/format.js';
import { Misfit } from '../../formats/text/column.js';
import { readSpelling } from '../../formats/text/options.js';
import { readPrinting } from '../../formats/text/print-value.js';
import { textReader } from '../../formats/text/read-value.js';
import type { Task } from '../../task.js';
import { vectorOf } from '../../vector/values.js';
import { firstArgumentOnly } from '../column-names.js';
import { asBuffer } from '../conversion/binary-text.js';
import { type CallSite, type Family, scalar, t, takes } from '../define.js';
import { inferringSchema, optionsAt, optionsParameter, parsingBySchema, Recovery } from '../json/arguments.js';
import { nestedPrinter } from './nested.js';

function lineSplitter(options: Options): (line: string) => (string | null)[] {
  const dialect = { ...SPARK_DIALECT, ...statedDialect(options), multiLine: true };
  const blanks = { nullValue: options.get('nullvalue') ?? '', emptyValue: options.get('emptyvalue') ?? '' };
  return (line) => splitLine(line, dialect).map((field) => fieldValue(field, blanks));
}

function checkSchema(type: DataType): void {
  if (type.kind !== 'struct') {
    throw new TsqlError('INVALID_SCHEMA.NON_STRUCT_TYPE', {
      message: `The schema of from_csv must list columns, and not be ${typeName(type)}.`,
    });
  }
  const nested = type.fields.find((field) => isNested(field.type));
  if (nested)
    throw new TsqlError('UNSUPPORTED_DATATYPE', { message: `from_csv cannot read ${typeName(nested.type)}.` });
}

function parser(site: CallSite): (line: string) => Value {
  const { name, type, settings } = site;
  const options = optionsAt(site, 2);
  const recovery = new Recovery(name, type, options, settings);
  const spelling = readSpelling(options, 'spark', settings);
  const readers = (recovery.parsedType as StructType).fields.map((field) => textReader(field, spelling));
  const split = lineSplitter(options);
  return (line) => {
    const fields = split(line);
    const parts = readers.map((read, i) => (typeof fields[i] === 'string' ? read(fields[i]) : null));
    const values = parts.map((part) => (part instanceof Misfit ? null : part));
    const fits = fields.length === readers.length && !parts.some((part) => part instanceof Misfit);
    return fits ? recovery.wellFormed(values) : recovery.malformed(line, values);
  };
}

function printer(
  site: CallSite<readonly [StructType, ...DataType[]]>,
  task: Task,
): (values: readonly Value[]) => string | null {
  const options = new Map([['escapeformulas', 'false'], ...optionsAt(site, 1), ['linesep', '']]);
  const printing = readPrinting({ options, defaults: 'spark' }, site.settings);
  const fields = site.types[0].fields.map(({ name, type }) =>
    isNested(type)
      ? { name, type: STRING, print: nestedPrinter(type, printing, options.get('nullvalue') ?? '') }
      : { name, type },
  );
  const encoder = csvWriter.createEncoder({ format: 'csv', fields, options, defaults: 'spark' }, task);
  return (values) => {
    const mark = task.scratch.mark();
    const columns = fields.map(({ type, print }, i) =>
      vectorOf(type, [print && values[i] !== null ? print(values[i]) : values[i]], task.scratch),
    );
    const pieces = encoder.write({ length: 1, columns });
    task.scratch.release(mark);
    return pieces.map(({ bytes }) => asBuffer(bytes).toString()).join('') || null;
  };
}

function inferType(sample: string, options: Options, settings: Settings): DataType {
  const spelling = readSpelling(options, 'spark', settings);
  const fields = lineSplitter(options)(sample).map((field, i) => {
    const guess = new SparkGuess(spelling, options);
    if (field) guess.add(field);
    return { name: `_c${i}`, type: guess.type };
  });
  return structType(fields);
}

export const csvFunctions: Family = [
  scalar(
    { name: 'from_csv', columnName: firstArgumentOnly },
    "Reads a line of CSV by a schema such as 'a INT, b STRING'.",
    [parsingBySchema(checkSchema, parser)],
  ),
  scalar({ name: 'to_csv', columnName: firstArgumentOnly }, 'Writes a struct as a line of CSV.', [
    takes(t.struct, optionsParameter)
      .gives((_, site) => {
        optionsAt(site, 1);
        return STRING;
      })
      .prepare(printer),
  ]),
  scalar(
    { name: 'schema_of_csv', columnName: firstArgumentOnly },
    'The schema of a constant line of CSV, for `from_csv`.',
    [inferringSchema(inferType)],
  ),
];
