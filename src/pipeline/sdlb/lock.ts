/**
 * Lets one run at a time change a table.
 *
 * A run puts a marker beside the table's folder, and then looks for others. Of two that overlap, at least the later
 * sees the earlier. A marker names its process, so that of a killed run holds nobody up.
 */
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { writing } from '../../../exec/file-errors.js';
import { localPath, PathGuard } from '../../../exec/formats/files/path-guard.js';
import { holdTemporary } from '../../../exec/temp/at-exit.js';
import { discard, fingerprint, isAbandoned, ownedName } from '../../../exec/temp/leftovers.js';
import { TsqlError } from '../../../planner/errors.js';

/** Two runs that arrive together both step back, so each tries again a few times. */
const ATTEMPTS = 6;
const LONGEST_PAUSE_MS = 60;

export async function whileLocked(paths: readonly string[], work: () => Promise<void>): Promise<void> {
  const releases: (() => void)[] = [];
  try {
    for (const path of paths) releases.push(await lock(path));
    await work();
  } finally {
    for (const release of releases) release();
  }
}

async function lock(path: string): Promise<() => void> {
  const folder = new PathGuard().resolve(localPath(path));
  const [parent, ending] = [dirname(folder), `.${fingerprint(basename(folder).toLowerCase())}.lock`];
  const own = `.${ownedName()}${ending}`;
  for (let attempt = 1; ; attempt++) {
    const release = holdTemporary(join(parent, own));
    const markers = writing(path, () => {
      mkdirSync(parent, { recursive: true });
      writeFileSync(join(parent, own), '');
      return readdirSync(parent).filter((name) => name.endsWith(ending) && name !== own);
    });
    for (const name of markers.filter(isAbandoned)) discard(join(parent, name));
    const rival = markers.find((name) => !isAbandoned(name));
    if (!rival) return release;
    release();
    if (attempt === ATTEMPTS) throw lockedBy(join(parent, rival), path);
    await sleep(Math.random() * LONGEST_PAUSE_MS);
  }
}

function lockedBy(marker: string, path: string): TsqlError {
  return new TsqlError('CONCURRENT_WRITE', {
    message: `The table '${path}' is locked, because another run is writing it.`,
    hint: `Run again when it has ended. If it was killed on another machine, delete ${marker}.`,
  });
}
