/** Opens paths as one table. Every query lists and opens the files anew. */
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { TsqlError } from '../../../planner/errors.js';
import { parseSchema } from '../../../planner/sql/parse.js';
import type { Field } from '../../../planner/types.js';
import { Pacer } from '../../pacer.js';
import type { OpenContext } from '../format.js';
import { loadOpener } from '../registry.js';
import { detectFormat, inputFormatNamed, isText, type InputFormat } from './detect-format.js';
import type { ListedFile } from './listing.js';
import { isSwitchedOn, withoutOptions } from './options.js';
import { partitionColumns, type PartitionColumn } from './partitions.js';
import type { PathGuard } from './path-guard.js';
import { plainFile, type Compression, type CopyContext } from './plain-file.js';
import { LISTING_OPTIONS, selectFiles } from './select-files.js';
import { FileTable, type OpenedFile, type Part } from './table.js';
import { fieldFinder, matchFields } from './unify.js';

export interface FileSource extends Pick<OpenContext, 'options' | 'defaults' | 'schema'> {
  readonly paths: readonly string[];
  /** Detected for each file, unless it is given here or as an option. */
  readonly format?: string;
}

export interface FileContext extends CopyContext, Pick<OpenContext, 'settings' | 'warn'> {
  /** For plans and messages. */
  readonly name: string;
  readonly guard: PathGuard;
}

/** What is dealt with here, and never shown to a format. Files are always merged, and compression is detected. */
const OWN_OPTIONS = [
  ...LISTING_OPTIONS,
  'path',
  'format',
  'schema',
  'mergeSchema',
  'ignoreCorruptFiles',
  'compression',
];

interface Detected extends OpenedFile {
  readonly format: InputFormat;
  readonly compression?: Compression;
}

export async function openFiles(source: FileSource, context: FileContext): Promise<FileTable> {
  const { options, defaults } = source;
  const [formatName, schemaText] = [options.get('format') ?? source.format, options.get('schema')];
  const stated = formatName === undefined ? undefined : inputFormatNamed(formatName);
  const schema = source.schema ?? (schemaText === undefined ? undefined : parseSchema(schemaText));
  const files = withoutEmpty(await selectFiles(source.paths, { ...context, options, defaults }));
  if (files.length === 0 && !schema) throw noFiles(source.paths);

  const partitions = partitionColumns(files, { schema, defaults, settings: context.settings });
  const opening = {
    ...context,
    defaults,
    options: withoutOptions(
      formatName?.toLowerCase() === 'tsv' ? new Map([['sep', '\t'], ...options]) : options,
      OWN_OPTIONS,
    ),
    schema: schema && withoutColumns(schema, partitions),
    stated,
  };
  const isLenient = isSwitchedOn(options, 'ignoreCorruptFiles');
  const parts = await openEach(files, opening, isLenient || partitions.length > 0 ? 'note' : 'throw');
  const opened = parts.filter((part) => 'table' in part);
  const format = commonFormat(opened) ?? stated ?? 'csv';
  if (format === 'csv' && !schema) refuseUnrelated(opened);

  // Where the files hold a partition's column too, they know its type better than a folder's name does.
  const useful = defaults === 'tsql' ? withoutColumns(partitions, opened[0]?.table.fields ?? []) : partitions;
  const layout = { parts, partitions: useful };
  return new FileTable({
    ...(isLenient ? withoutFailures(layout, context) : layout),
    name: context.name,
    format,
    schema,
    leniency: isText(format) ? 'text' : 'typed',
    detected: describe(format, opened, partitions),
  });
}

/** Writers leave files of no bytes for tasks that had no rows. */
function withoutEmpty(files: readonly ListedFile[]): readonly ListedFile[] {
  const filled = files.filter(({ stats }) => !stats?.isFile() || stats.size > 0);
  return filled.length > 0 ? filled : files.slice(0, 1);
}

function withoutColumns<T extends Field>(fields: readonly T[], unwanted: readonly Field[]): T[] {
  const find = fieldFinder(unwanted);
  return fields.filter(({ name }) => find(name) < 0);
}

type Opening = OpenContext & CopyContext & { readonly stated?: InputFormat };

async function openEach(
  files: readonly ListedFile[],
  opening: Opening,
  onFailure: 'note' | 'throw',
): Promise<(Detected | { failure: TsqlError })[]> {
  const parts: (Detected | { failure: TsqlError })[] = [];
  const pacer = new Pacer(opening.signal);
  for (const file of files) {
    await pacer.pause();
    try {
      parts.push(await openOne(file, opening));
    } catch (failure) {
      if (onFailure === 'throw' || !(failure instanceof TsqlError) || failure.file !== file.name) throw failure;
      parts.push({ failure });
    }
  }
  if (parts.length > 0 && parts.every((part) => 'failure' in part)) throw parts[0].failure;
  return parts;
}

async function openOne(listed: ListedFile, opening: Opening): Promise<Detected> {
  const plain = await plainFile(listed, opening);
  const { path, name, size, stamp, compression } = plain;
  const format = detectFormat(plain, opening.stated);
  const open = await loadOpener(format);
  const table = await open({ path, name, size }, opening);
  const url = listed.stats ? pathToFileURL(resolve(name)).href : '';
  return { file: { path, name, size, stamp }, table, url, format, compression };
}

function commonFormat(files: readonly Detected[]): InputFormat | undefined {
  const other = files.find(({ format }) => format !== files[0].format);
  if (!other) return files[0]?.format;
  throw new TsqlError('CANNOT_MERGE_SCHEMAS', {
    message: `${files[0].file.name} is ${files[0].format}, but ${other.file.name} is ${other.format}.`,
    hint: 'Choose the files with a glob, such as *.parquet.',
  });
}

/** A README beside the data would otherwise add rows of NULLs. */
function refuseUnrelated(files: readonly OpenedFile[]): void {
  const [first, ...others] = files.filter(({ table }) => table.fields.length > 0);
  const stray = others.find(({ table }) => matchFields(first.table.fields, table.fields).every((match) => match < 0));
  if (!stray) return;
  throw new TsqlError('CANNOT_MERGE_SCHEMAS', {
    message: `${first.file.name} and ${stray.file.name} have no column in common.`,
    hint: 'Choose the files with a glob, or set the options header or schema.',
  });
}

interface PartitionedParts {
  readonly parts: readonly Part[];
  readonly partitions: readonly PartitionColumn[];
}

function withoutFailures({ parts, partitions }: PartitionedParts, context: FileContext): PartitionedParts {
  for (const part of parts) if ('failure' in part) context.warn(`A file was skipped: ${part.failure.message}`);
  const keep = <T>(items: readonly T[]): T[] => items.filter((_, i) => 'table' in parts[i]);
  return { parts: keep(parts), partitions: partitions.map((column) => ({ ...column, values: keep(column.values) })) };
}

function describe(format: InputFormat, files: readonly Detected[], partitions: readonly Field[]): Map<string, string> {
  const facts = new Map([
    ['format', format],
    ['files', String(files.length)],
  ]);
  const compression = files[0]?.compression;
  if (compression) facts.set('compression', compression);
  if (partitions.length > 0) facts.set('partitionBy', partitions.map(({ name }) => name).join(', '));
  return facts;
}

function noFiles(paths: readonly string[]): TsqlError {
  return new TsqlError('UNABLE_TO_INFER_SCHEMA', {
    message: `There are no data files in ${paths.join(', ') || 'an empty list of paths'}.`,
    hint: 'Names that begin with . or _ are skipped. With the option schema, this is an empty table.',
  });
}
