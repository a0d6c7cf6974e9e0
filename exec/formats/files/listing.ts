/** Finds the files that a path stands for: itself, those in a folder, or those that match a glob. */
import { readdirSync, statSync, type Dirent, type Stats } from 'node:fs';
import { basename, dirname, sep } from 'node:path';
import { notImplemented, TsqlError } from '../../../planner/errors.js';
import { reading, systemCode } from '../../file-errors.js';
import { localPath, type PathGuard } from './path-guard.js';
import { COMMIT_ENDING, finishAppends, recoverFolder } from './write/recovery.js';

export const STANDARD_INPUT = '-';

const GLOB_CHARACTER = /[*?[{]/;
const LISTING_ATTEMPTS = 5;

export interface ListedFile {
  /** As the user would write it. */
  readonly name: string;
  readonly realPath: string;
  /** Undefined for standard input. */
  readonly stats?: Stats;
  /** The folders that a glob matched, on the way to the file. */
  readonly matchedFolders: readonly string[];
  /** The folders from there, or from the path that the user gave, down to the file. */
  readonly folders: readonly string[];
}

/** Spark's rule: `_SUCCESS` and `.part.crc` are not data, but `_id=1` is a partition. */
export function isHidden(name: string): boolean {
  return name.startsWith('.') || (name.startsWith('_') && !name.includes('=')) || name.endsWith('._COPYING_');
}

/** A file that exists is never taken for a glob, whatever its name. An empty folder gives no files. */
export async function listFiles(path: string, guard: PathGuard): Promise<ListedFile[]> {
  if (path === STANDARD_INPUT || path === '/dev/stdin') {
    guard.resolve('/dev/stdin');
    return [{ name: 'standard input', realPath: STANDARD_INPUT, matchedFolders: [], folders: [] }];
  }
  const name = localPath(path);
  const realPath = guard.resolve(name);
  if (!statOf(name, name)) await recoverFolder(realPath);
  if (statOf(name, name)) return listSteadily(name, guard, (walk) => walk.add(name, []));
  const files = GLOB_CHARACTER.test(name) ? await listGlob(name, guard) : [];
  if (files.length > 0) return files;
  throw new TsqlError('PATH_NOT_FOUND', {
    message: GLOB_CHARACTER.test(name) ? `No file matches '${name}'.` : `The path '${name}' does not exist.`,
    hint: await suggestNeighbour(name, guard),
  });
}

function statOf(path: string, name: string): Stats | undefined {
  return reading(name, () => {
    try {
      return statSync(path);
    } catch (error) {
      if (['ENOENT', 'ENOTDIR', 'ENAMETOOLONG'].includes(systemCode(error) ?? '')) return undefined;
      throw error;
    }
  });
}

/** Lists again if an overwrite swapped the folder meanwhile, so that old and new files are never mixed. */
function listSteadily(name: string, guard: PathGuard, list: (walk: Walk) => void): ListedFile[] {
  const identity = (): number | undefined => statOf(name, name)?.ino;
  for (let attempt = 0; attempt < LISTING_ATTEMPTS; attempt++) {
    const before = identity();
    try {
      const walk = new Walk(guard);
      list(walk);
      if (identity() === before) return walk.files;
    } catch (error) {
      if (identity() === before) throw error;
    }
  }
  throw new TsqlError('FAILED_READ_FILE', { message: 'The folder is replaced faster than it is listed.', file: name });
}

/** Collects files under paths, each once, in the order of their names. */
class Walk {
  readonly files: ListedFile[] = [];
  private readonly seen = new Set<string>();
  private readonly ancestors = new Set<string>();

  constructor(private readonly guard: PathGuard) {}

  /** `matched` are the parts of `name` that a glob matched. */
  add(name: string, matched: readonly string[]): void {
    const realPath = this.guard.resolve(name);
    const stats = reading(name, () => statSync(name));
    const matchedFolders = stats.isDirectory() ? matched : matched.slice(0, -1);
    // A pipe such as /dev/fd/63 has no real path, and is reached only through its link.
    this.visit({ name, realPath: stats.isFIFO() ? name : realPath, stats, matchedFolders, folders: [] });
  }

  private visit(found: ListedFile): void {
    if (this.seen.has(found.name) || this.ancestors.has(found.realPath)) return;
    this.seen.add(found.name);
    if (!found.stats?.isDirectory()) return void this.files.push(found);
    this.ancestors.add(found.realPath);
    for (const entry of dataEntries(found)) {
      const name = childPath(found.name, entry.name);
      const inside = childPath(found.realPath, entry.name);
      const realPath = entry.isSymbolicLink() ? this.guard.resolve(name) : inside;
      const stats = reading(name, () => statSync(realPath));
      const folders = stats.isDirectory() ? [...found.folders, entry.name] : found.folders;
      if (stats.isDirectory() || stats.isFile()) this.visit({ ...found, name, realPath, stats, folders });
    }
    this.ancestors.delete(found.realPath);
  }
}

function dataEntries({ name, realPath }: ListedFile): Dirent[] {
  const list = (): Dirent[] => reading(name, () => readdirSync(realPath, { withFileTypes: true }));
  let entries = list();
  if (entries.some((entry) => entry.name.endsWith(COMMIT_ENDING))) {
    reading(name, () => finishAppends(realPath));
    entries = list();
  }
  // Such a folder also holds the files of deleted rows, so reading them all would be wrong.
  if (entries.some((entry) => entry.name === '_delta_log')) throw notImplemented(`Delta Lake tables, such as ${name}`);
  return entries.filter((entry) => !isHidden(entry.name)).sort(byName);
}

function byName(a: Dirent, b: Dirent): number {
  return a.name < b.name ? -1 : 1;
}

/** Not `join`, which would take `link/..` away without following the link. */
function childPath(folder: string, name: string): string {
  if (folder === '') return name;
  return folder.endsWith('/') || folder.endsWith(sep) ? folder + name : `${folder}/${name}`;
}

async function listGlob(pattern: string, guard: PathGuard): Promise<ListedFile[]> {
  const { base, rest } = await splitGlob(pattern, guard);
  const folder = guard.resolve(base || '.');
  if (!statOf(folder, base)?.isDirectory()) return [];
  const { matchGlob } = await import('./glob.js');
  return listSteadily(base || '.', guard, (walk) => {
    reading(base, () => finishAppends(folder));
    for (const match of matchGlob(rest, { folder, guard })) {
      const parts = match.split('/');
      // Hidden names count when the pattern spells out how they begin.
      const isUnwanted = parts.some((part) => isHidden(part) && !`/${rest}`.includes(`/${part[0]}`));
      if (!isUnwanted) walk.add(childPath(base, match), parts);
    }
  });
}

/** Parts the leading folders, which may have brackets in their own names, from the pattern proper. */
async function splitGlob(pattern: string, guard: PathGuard): Promise<{ base: string; rest: string }> {
  const parts = pattern.replaceAll(sep, '/').split('/');
  let base = '';
  while (parts.length > 1) {
    const longer = `${base}${parts[0]}/`;
    if (GLOB_CHARACTER.test(parts[0]) && !statOf(guard.resolve(longer), longer)) break;
    base = longer;
    parts.shift();
  }
  const folder = guard.resolve(base || '.');
  if (!statOf(folder, base)) await recoverFolder(folder);
  return { base, rest: parts.join('/') };
}

async function suggestNeighbour(name: string, guard: PathGuard): Promise<string | undefined> {
  try {
    const { closest, distance } = await import('fastest-levenshtein');
    const wanted = basename(name);
    const nearest = closest(wanted, readdirSync(guard.resolve(dirname(name))));
    return distance(wanted, nearest) <= Math.min(3, wanted.length / 4) ? `Did you mean '${nearest}'?` : undefined;
  } catch {
    return undefined;
  }
}
