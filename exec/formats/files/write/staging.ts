/** Output is written under a hidden name, and takes its own only when it is whole. See recovery.ts for folders. */
import { chmodSync, existsSync, mkdirSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { holdTemporary } from '../../../temp/at-exit.js';
import { ownedName } from '../../../temp/leftovers.js';
import { COMMIT_ENDING, finishAppends, tidy, WORKSPACE_ENDING, workspacePaths } from './recovery.js';

export interface Staging {
  /** Where to write. */
  readonly path: string;
  commit(): void;
  /** Removes whatever is left over. Call it in every case. */
  readonly release: () => void;
}

function hiddenPath(parent: string, ending: string): string {
  mkdirSync(parent, { recursive: true });
  tidy(parent);
  return join(parent, `.${ownedName()}${ending}`);
}

/** The permissions of what is being replaced: new content must not open a private file to others. */
function permissionsOf(target: string): number | undefined {
  const stats = statSync(target, { throwIfNoEntry: false });
  return stats && stats.mode & 0o7777;
}

/** Runs the first steps of a staging, and leaves nothing behind if they fail. */
function begin(temporary: string, prepare: () => void): () => void {
  const release = holdTemporary(temporary);
  try {
    prepare();
    return release;
  } catch (error) {
    release();
    throw error;
  }
}

export function stageFile(target: string): Staging {
  const path = hiddenPath(dirname(target), '.tmp');
  const mode = permissionsOf(target);
  const release = begin(path, () => writeFileSync(path, '', { flag: 'wx', mode: mode === undefined ? 0o666 : 0o600 }));
  function commit(): void {
    if (mode !== undefined) chmodSync(path, mode);
    renameSync(path, target);
  }
  return { path, commit, release };
}

/** For a folder that is new, or replaces `target` whole. */
export function stageFolder(target: string): Staging {
  const workspace = hiddenPath(dirname(target), WORKSPACE_ENDING);
  const { fresh, old, targetName } = workspacePaths(workspace);
  const release = begin(workspace, () => {
    mkdirSync(workspace, { mode: 0o700 });
    mkdirSync(fresh);
    writeFileSync(targetName, basename(target));
  });
  function commit(): void {
    if (!existsSync(target)) return renameSync(fresh, target);
    if (statSync(target).isDirectory()) chmodSync(fresh, permissionsOf(target) ?? 0o755);
    renameSync(target, old);
    try {
      renameSync(fresh, target);
    } catch (error) {
      renameSync(old, target);
      throw error;
    }
  }
  return { path: fresh, commit, release };
}

/** For files that join those already in the folder `target`. */
export function stageAppend(target: string): Staging {
  const path = hiddenPath(target, '.tmp');
  const release = begin(path, () => mkdirSync(path));
  function commit(): void {
    renameSync(path, path.replace(/\.tmp$/, COMMIT_ENDING));
    finishAppends(target);
  }
  return { path, commit, release };
}
