/**
 * tsql's defaults, for files that only the cluster can read. The first lines of one file are fetched and examined here,
 * and what is found becomes options of Spark's reader.
 */
import { writeFileSync } from 'node:fs';
import { extensionOf, isFormatName } from '../../../exec/formats/files/detect-format.js';
import { openFiles } from '../../../exec/formats/files/open.js';
import { lowerCaseKeys, withoutOptions } from '../../../exec/formats/files/options.js';
import { PathGuard } from '../../../exec/formats/files/path-guard.js';
import { LISTING_OPTIONS } from '../../../exec/formats/files/select-files.js';
import { notImplemented, TsqlError } from '../../../planner/errors.js';
import { arrayType, structType, type DataType, type Field } from '../../../planner/types.js';
import type { TablesContext } from '../../catalog/open-tables.js';
import { valuesOf } from '../download.js';
import type { Link } from '../link.js';
import { inferCsvTypes } from './csv-types.js';
import { INPUT, inSparkTerms, listingOf, over, relationOf, type Reading } from './reading.js';

type Context = TablesContext & { readonly name: string; readonly link: Link };

const SAMPLE_LINES = 1000;
/** Spark would ignore these, and give other rows. */
const OUR_OWN_OPTIONS = ['skipRows', 'skipEmptyRows', 'decimalSeparator'];
/** Unless some other text stands for NULL, Spark reads `""` as NULL too. */
const UNLIKELY_TEXT = '\uffff';

export async function withDetection(stated: Reading, context: Context): Promise<Reading> {
  const named = stated.format || formatNamedBy(stated.paths[0]);
  if (named && named !== 'csv' && named !== 'json')
    return withDefaults({ ...stated, format: named }, { mergeschema: 'true' });
  const file = await firstFile(stated, context.link);
  const byFile = named ?? formatNamedBy(file);
  if (byFile && byFile !== 'csv' && byFile !== 'json') return withDetection({ ...stated, format: byFile }, context);

  const sample = await firstLines(file, context.link);
  const start = sample.toString('latin1', 0, 64);
  if (!byFile && start.startsWith('PAR1')) return withDetection({ ...stated, format: 'parquet' }, context);
  const format = byFile ?? (/^\s*(\{|\[\s*\{)/.test(start) ? 'json' : 'csv');
  const reading = withDefaults({ ...stated, format }, { mode: 'FAILFAST' });
  return format === 'json' ? detectJson(reading, String(sample), context.link) : detectCsv(reading, sample, context);
}

function formatNamedBy(path: string): string | undefined {
  const format = extensionOf(path);
  return isFormatName(format) && format !== 'text' ? inSparkTerms({ format, options: new Map() }).format : undefined;
}

function withDefaults(reading: Reading, defaults: Record<string, string>): Reading {
  return { ...reading, options: new Map([...Object.entries(defaults), ...reading.options]) };
}

async function firstFile(reading: Reading, link: Link): Promise<string> {
  const [[path]] = await valuesOf(over(listingOf(reading), `SELECT min(path) FROM ${INPUT}`), link);
  if (typeof path === 'string') return path;
  throw new TsqlError('UNABLE_TO_INFER_SCHEMA', { message: `There are no data files in ${reading.paths.join(', ')}.` });
}

async function firstLines(file: string, link: Link): Promise<Buffer> {
  const paths = [file.replace(/[\\*?[\]{}]/g, '\\$&')];
  const text = relationOf({ paths, format: 'text', options: new Map([['lineSep', '\n']]) });
  // Parts of a large file are not read in order.
  const sql = `SELECT CAST(value || '\\n' AS BINARY) FROM ${INPUT} WHERE input_file_block_start() = 0 LIMIT ${SAMPLE_LINES}`;
  return Buffer.concat((await valuesOf(over(text, sql), link)).map(([line]) => line as Uint8Array));
}

async function detectCsv(stated: Reading, sample: Buffer, context: Context): Promise<Reading> {
  const path = context.temp.newFile();
  writeFileSync(path, sample);
  // The sample may end in the middle of a row.
  const options = new Map([...withoutOptions(stated.options, LISTING_OPTIONS), ['mode', 'DROPMALFORMED']]);
  const source = { paths: [path], format: 'csv', options, schema: stated.schema, defaults: 'tsql' } as const;
  const warn = (message: string): void => context.warn(message.replaceAll(path, context.name));
  const table = await openFiles(source, { ...context, warn, guard: new PathGuard() });
  const detected = withoutOptions(table.detected, ['format', 'files']);

  const found = Object.fromEntries(lowerCaseKeys(detected));
  const reading = withDefaults({ ...stated, detected }, { ...found, multiline: 'true', nullvalue: UNLIKELY_TEXT });
  const unbuilt = OUR_OWN_OPTIONS.find((name) => reading.options.has(name.toLowerCase()));
  if (unbuilt) throw notImplemented(`the option ${unbuilt} on a cluster, which ${context.name} needs`);
  return stated.schema ? reading : { ...reading, schema: await inferCsvTypes(reading, table.fields, context) };
}

async function detectJson(stated: Reading, sample: string, link: Link): Promise<Reading> {
  const multiLine = String(!/^\s*\{.*\}\s*$/.test(sample.trimStart().split('\n', 1)[0]));
  const reading = withDefaults({ ...stated, detected: new Map([['multiLine', multiLine]]) }, { multiline: multiLine });
  return stated.schema ? reading : { ...reading, schema: inOrderOf(sample, await link.fieldsOf(relationOf(reading))) };
}

/** Spark sorts the fields of JSON by name. tsql keeps them as they come. */
function inOrderOf(sample: string, fields: readonly Field[]): Field[] {
  const placeOf = ({ name }: Field): number => {
    const at = sample.indexOf(`${JSON.stringify(name)}:`);
    return at < 0 ? sample.length : at;
  };
  const reorder = (type: DataType): DataType => {
    if (type.kind === 'array') return arrayType(reorder(type.element));
    return type.kind === 'struct' ? structType(inOrderOf(sample, type.fields)) : type;
  };
  return fields.toSorted((a, b) => placeOf(a) - placeOf(b)).map(({ name, type }) => ({ name, type: reorder(type) }));
}
