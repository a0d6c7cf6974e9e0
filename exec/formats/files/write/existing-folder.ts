/** What is already in a folder that is about to be written. */
import { copyFileSync, linkSync, mkdirSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { quoteName, TsqlError } from '../../../../planner/errors.js';
import { extensionOf, isFormatName } from '../detect-format.js';
import { isHidden } from '../listing.js';
import { partitionValues } from '../partition-names.js';

/** What Spark, tsql and file managers leave beside data. */
const BY_PRODUCT = /^(_SUCCESS|_(common_)?metadata|_(started|committed)_\w+|\..*\.crc|\.DS_Store|\.tsql-.*)$/;

interface Content {
  /** Each as the parts of its path inside the folder. */
  readonly dataFiles: string[][];
  readonly foreign: string[][];
}

function isDataName(name: string): boolean {
  return !isHidden(name) && (/^part-\d/.test(name) || isFormatName(extensionOf(name)));
}

function survey(folder: string, inside: string[] = [], content: Content = { dataFiles: [], foreign: [] }): Content {
  for (const entry of readdirSync(join(folder, ...inside), { withFileTypes: true })) {
    const parts = [...inside, entry.name];
    if (BY_PRODUCT.test(entry.name)) continue;
    if (entry.isDirectory() && entry.name.includes('=')) survey(folder, parts, content);
    else (entry.isFile() && isDataName(entry.name) ? content.dataFiles : content.foreign).push(parts);
  }
  return content;
}

/** A slip in a path must not cost anyone their documents. */
export function refuseForeignContent(folder: string, name: string, ownFileName?: string): void {
  const first = survey(folder).foreign.find((parts) => parts.at(-1) !== ownFileName);
  if (first) throw foreignContent(name, first);
}

/** The same, for a folder elsewhere, of which there is only a list of files. */
export function refuseForeignFiles(files: readonly string[][], name: string): void {
  if (files[0]?.length === 0) throw fileInTheWay(name);
  const isData = (parts: string[]): boolean =>
    isDataName(parts.at(-1)!) && parts.slice(0, -1).every((it) => it.includes('='));
  const first = files.find((parts) => !isData(parts));
  if (first) throw foreignContent(name, first);
}

export function fileInTheWay(name: string): TsqlError {
  return new TsqlError('PATH_ALREADY_EXISTS', { message: `'${name}' is a file, where a folder is to be written.` });
}

function foreignContent(name: string, file: readonly string[]): TsqlError {
  return new TsqlError('UNSUPPORTED_OVERWRITE.PATH', {
    message: `The folder '${name}' holds '${file.join('/')}', which is not a data file, so it is not overwritten.`,
    hint: 'Write to another folder, or empty this one yourself.',
  });
}

/** Files partitioned in another way would make the folder unreadable. */
export function refuseOtherPartitioning(folder: string, name: string, partitionBy: readonly string[]): void {
  const [first] = survey(folder).dataFiles;
  if (!first) return;
  const list = (columns: readonly string[]): string => columns.map(quoteName).join(', ').toLowerCase() || 'nothing';
  const existing = list(partitionValues(first.slice(0, -1)).map(({ column }) => column));
  if (existing === list(partitionBy)) return;
  throw new TsqlError('CONFLICTING_PARTITION_COLUMN_NAMES', {
    message: `The folder '${name}' is partitioned by ${existing}, not by ${list(partitionBy)}.`,
  });
}

/** Gives the new folder those files of the old whose partitions stay, as hard links where the disk has them. */
export function carryOver(from: string, to: string, stays: (partition: string) => boolean): void {
  const { dataFiles, foreign } = survey(from);
  for (const parts of dataFiles.concat(foreign)) {
    if (!stays(parts.slice(0, -1).join('/'))) continue;
    const [source, target] = [join(from, ...parts), join(to, ...parts)];
    mkdirSync(dirname(target), { recursive: true });
    try {
      linkSync(source, target);
    } catch {
      copyFileSync(source, target);
    }
  }
}
