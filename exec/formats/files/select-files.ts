/** Applies the options that choose among the files of a folder, and say where its partitions begin. */
import { basename, dirname, relative, sep } from 'node:path';
import { TsqlError } from '../../../planner/errors.js';
import type { OpenContext } from '../format.js';
import { listFiles, type ListedFile } from './listing.js';
import { isSwitchedOn } from './options.js';
import { isWithin, localPath, type PathGuard } from './path-guard.js';

export const LISTING_OPTIONS = ['basePath', 'pathGlobFilter', 'recursiveFileLookup'];

type Context = Pick<OpenContext, 'options' | 'defaults' | 'warn'> & { readonly guard: PathGuard };

export async function selectFiles(paths: readonly string[], context: Context): Promise<ListedFile[]> {
  const { options, guard } = context;
  const listings: ListedFile[][] = [];
  for (const path of paths) listings.push(await listFiles(path, guard));
  let files = listings.flat();

  const [filter, base] = [options.get('pathglobfilter'), options.get('basepath')];
  if (filter !== undefined) {
    files = (await import('./glob.js')).keepMatching(files, filter, guard);
  }
  if (isSwitchedOn(options, 'recursiveFileLookup')) return files.map((file) => ({ ...file, folders: [] }));
  if (base === undefined)
    return context.defaults === 'spark' ? asSparkLists(files, context) : files.map(withMatchedFolders);
  return files.map((file) => ({ ...file, folders: foldersBelow(guard.resolve(localPath(base)), file) }));
}

function withMatchedFolders(file: ListedFile): ListedFile {
  return { ...file, folders: [...file.matchedFolders, ...file.folders] };
}

/** Spark looks into no subfolders but partitions. */
function asSparkLists(files: readonly ListedFile[], { warn }: Context): ListedFile[] {
  const isListed = ({ folders }: ListedFile): boolean => folders.every((folder) => folder.includes('='));
  const skipped = files.find((file) => !isListed(file));
  if (skipped) warn(`Files in subfolders, such as ${skipped.name}, are read only with the option recursiveFileLookup.`);
  return files.filter(isListed);
}

function foldersBelow(base: string, { realPath, name }: ListedFile): string[] {
  if (isWithin(base, realPath)) return relative(base, dirname(realPath)).split(sep);
  throw new TsqlError('INVALID_OPTIONS', { message: `${basename(name)} is not under the basePath.`, file: name });
}
