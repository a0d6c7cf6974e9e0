/** Works out from the options of `tsql query` where its result goes, and in what format. */
import { statSync } from 'node:fs';
import { extensionOf } from '../../exec/formats/files/detect-format.js';
import { lowerCaseKeys } from '../../exec/formats/files/options.js';
import type { OutputFormat } from '../../exec/formats/files/write/output-format.js';
import type { SaveMode } from '../../exec/formats/files/write/write-file.js';
import { wrongCall, type Arguments } from './arguments.js';
import { outputPath } from './setup.js';
import { COMMANDS } from './usage.js';

export type Destination = OutputFormat &
  (
    | { readonly kind: 'standardOutput' }
    | { readonly kind: 'file' | 'folder'; readonly path: string; readonly mode: SaveMode }
  );

/** Names that promise a format which tsql does not write. */
const FOREIGN_EXTENSIONS = ['xlsx', 'xls', 'ods', 'orc', 'avro', 'xml', 'html', 'pdf', 'zip', 'bz2', 'xz', 'sqlite'];

/** These are for people, and are laid out by the command itself. */
export function isForPeople(format: string): boolean {
  return format === 'table' || format === 'markdown';
}

export function destinationOf(args: Arguments): Destination {
  const path = outputPath(args);
  const format = args.choice('format', COMMANDS.query.formats) ?? defaultFormat(path);
  const partitionBy = args.list('partition-by').flatMap((list) => list.split(',').map((name) => name.trim()));
  const output = { format, partitionBy, options: optionsOf(args, format, path), defaults: 'tsql' } as const;
  const chosen = args.choice('mode', ['overwrite', 'append', 'ignore', 'error', 'errorifexists']);
  const mode = chosen === 'errorifexists' ? 'error' : chosen;
  if (path === undefined) {
    if (mode || partitionBy.length > 0) throw wrongCall('--mode and --partition-by need -o PATH.');
    if (!process.stdout.isTTY || (format !== 'parquet' && format !== 'arrow')) {
      // What reads a pipe cannot seek to the footer of Arrow's file format.
      return { ...output, kind: 'standardOutput', format: format === 'arrow' ? 'arrow-stream' : format };
    }
    throw wrongCall(`The ${format} format is not for a terminal.`, 'Add -o PATH, or redirect the output.');
  }
  const isFolder = partitionBy.length > 0 || /[/\\]$/.test(path) || isExistingFolder(path);
  if (isFolder && isForPeople(format)) throw wrongCall(`A folder cannot be written in the ${format} format.`);
  if (isFolder) return { ...output, kind: 'folder', path, mode: mode ?? 'error' };
  const isStream = format === 'arrow' && /\.arrows$/i.test(path);
  return { ...output, kind: 'file', path, mode: mode ?? 'overwrite', format: isStream ? 'arrow-stream' : format };
}

function isExistingFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

function defaultFormat(path: string | undefined): string {
  if (path === undefined) return process.stdout.isTTY ? 'table' : 'csv';
  const extension = extensionOf(path.replace(/[/\\]+$/, ''));
  if (FOREIGN_EXTENSIONS.includes(extension)) {
    throw wrongCall(`tsql does not write .${extension} files.`, `It writes ${COMMANDS.query.formats.join(', ')}.`);
  }
  return COMMANDS.query.formats.find((format) => format === extension) ?? 'csv';
}

function optionsOf(args: Arguments, format: string, path = ''): Map<string, string> {
  const options = lowerCaseKeys(args.pairs('option'));
  const packing = /\.(gz|zst)$/i.exec(path)?.[1].toLowerCase();
  if (packing && !options.has('compression')) options.set('compression', packing === 'gz' ? 'gzip' : 'zstd');
  if (args.has('omit-nulls') && format.startsWith('json')) options.set('ignorenullfields', 'true');
  if (options.size > 0 && isForPeople(format)) throw wrongCall(`The ${format} format has no options or compression.`);
  return options;
}
