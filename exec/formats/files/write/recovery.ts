/**
 * Finishes or undoes what a killed writer left half done, so that a folder holds the old data or the new, whole.
 *
 * To replace `out`, a writer fills `new` in a workspace beside it, moves `out` to `old`, and moves `new` to `out`.
 * While both `old` and `new` are in the workspace, `out` is missing, and moving `old` back undoes the write.
 *
 * To append, a writer fills a hidden folder inside `out` and renames it to end in `.commit`. From then on the write
 * counts, and whoever finds that folder moves its files into place.
 */
import { existsSync, lstatSync, mkdirSync, readdirSync, readFileSync, renameSync, rmdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { systemCode, writing } from '../../../file-errors.js';
import { discard, isAbandoned, namesIn, sweep } from '../../../temp/leftovers.js';

export const WORKSPACE_ENDING = '.swap';
export const COMMIT_ENDING = '.commit';

/** A live writer needs microseconds between its two renames. */
const SWAP_WAIT_MS = 1000;
const SWAP_POLL_MS = 10;

export function workspacePaths(workspace: string): { fresh: string; old: string; targetName: string } {
  return { fresh: join(workspace, 'new'), old: join(workspace, 'old'), targetName: join(workspace, 'target') };
}

function foldersEndingIn(ending: string, parent: string): string[] {
  const names = namesIn(parent).filter((name) => name.startsWith('.tsql-') && name.endsWith(ending));
  return names
    .map((name) => join(parent, name))
    .filter((path) => lstatSync(path, { throwIfNoEntry: false })?.isDirectory());
}

/** The folder that is missing because this workspace stopped between its two renames. */
function displacedFolder(workspace: string): string | undefined {
  const { fresh, old, targetName } = workspacePaths(workspace);
  try {
    if (!existsSync(old) || !existsSync(fresh)) return undefined;
    const target = join(dirname(workspace), basename(readFileSync(targetName, 'utf8')));
    return existsSync(target) ? undefined : target;
  } catch {
    return undefined;
  }
}

function undoSwap(workspace: string): void {
  const target = displacedFolder(workspace);
  if (target === undefined) return;
  writing(target, () => unlessDoneByAnother(() => renameSync(workspacePaths(workspace).old, target)));
}

/** Brings back a folder that is missing, or lies in one that is missing, because of a half-done swap. */
export async function recoverFolder(path: string): Promise<void> {
  let missing = path;
  while (dirname(missing) !== missing && !existsSync(dirname(missing))) missing = dirname(missing);
  for (const workspace of foldersEndingIn(WORKSPACE_ENDING, dirname(missing))) {
    const isHalfDone = (): boolean => displacedFolder(workspace) === missing;
    const patience = isAbandoned(basename(workspace)) ? 0 : SWAP_WAIT_MS;
    for (let waited = 0; waited < patience && isHalfDone(); waited += SWAP_POLL_MS) await sleep(SWAP_POLL_MS);
    if (isHalfDone()) undoSwap(workspace);
  }
}

/** Clears away what killed writers left in `parent`. */
export function tidy(parent: string): void {
  for (const workspace of foldersEndingIn(WORKSPACE_ENDING, parent)) {
    if (!isAbandoned(basename(workspace))) continue;
    undoSwap(workspace);
    discard(workspace);
  }
  sweep(parent);
}

export function finishAppends(folder: string): void {
  for (const commit of foldersEndingIn(COMMIT_ENDING, folder)) moveContents(commit, folder);
}

function moveContents(from: string, to: string): void {
  unlessDoneByAnother(() => {
    mkdirSync(to, { recursive: true });
    for (const entry of readdirSync(from, { withFileTypes: true })) {
      const [source, target] = [join(from, entry.name), join(to, entry.name)];
      if (entry.isDirectory()) moveContents(source, target);
      else unlessDoneByAnother(() => renameSync(source, target));
    }
    rmdirSync(from);
  });
}

function unlessDoneByAnother(step: () => void): void {
  try {
    step();
  } catch (error) {
    if (systemCode(error) !== 'ENOENT') throw error;
  }
}
