/** Globs as Spark knows them (`*`, `?`, `[a-z]`, `{a,b}`), and `**`. Loaded only when a path is one. */
import { readdirSync, type Dirent } from 'node:fs';
import { basename, dirname } from 'node:path';
import { globSync, type FileSystemAdapter } from 'tinyglobby';
import { reading } from '../../file-errors.js';
import type { ListedFile } from './listing.js';
import type { PathGuard } from './path-guard.js';

/** The files and folders under `folder` that match, relative to it and sorted. */
export function matchGlob(pattern: string, { folder, guard }: { folder: string; guard: PathGuard }): string[] {
  // The library passes over a folder that it cannot list, which would lose rows silently.
  const failures: unknown[] = [];
  function listFolder(path: string): Dirent[] {
    try {
      return reading(path, () => readdirSync(guard.resolve(path), { withFileTypes: true }));
    } catch (error) {
      failures.push(error);
      return [];
    }
  }

  const matches = globSync(escapeExtensions(pattern), {
    cwd: folder,
    dot: true,
    onlyFiles: false,
    expandDirectories: false,
    fs: { readdirSync: listFolder as unknown as FileSystemAdapter['readdirSync'] },
  });
  if (failures.length > 0) throw failures[0];
  return matches.map((match) => match.replace(/\/$/, '')).sort();
}

/** The files whose own names match. */
export function keepMatching(files: readonly ListedFile[], pattern: string, guard: PathGuard): ListedFile[] {
  const folders = new Set(files.map(({ name }) => dirname(name)));
  const namesIn = (folder: string): Set<string> =>
    new Set(matchGlob(pattern, { folder: guard.resolve(folder), guard }));
  const matches = new Map(Array.from(folders, (folder) => [folder, namesIn(folder)]));
  return files.filter(({ name }) => matches.get(dirname(name))?.has(basename(name)));
}

/** In `report (2)*.csv` the parentheses are part of the name. */
function escapeExtensions(pattern: string): string {
  return pattern
    .replaceAll('[!', '[^')
    .replace(/[()|!+@]/g, '[$&]')
    .replaceAll('[!]', '\\!');
}
