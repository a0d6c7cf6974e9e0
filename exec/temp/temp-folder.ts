import { mkdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { writing } from '../file-errors.js';
import { holdTemporary } from './at-exit.js';
import { ownedName, sweep } from './leftovers.js';

/** A folder that only this user can read. It is made on first use, and removed by the main thread. */
export class TempFolder {
  private readonly chosenParent: string | undefined;
  private held?: { readonly path: string; readonly release: () => void };
  private files = 0;

  constructor(parent?: string) {
    this.chosenParent = parent === undefined ? undefined : resolve(parent);
  }

  private get parent(): string {
    return this.chosenParent ?? resolve(tmpdir());
  }

  get path(): string {
    return makeTempFolder(this.reservedPath);
  }

  /** For a thread that may turn out to need the folder, and then calls `makeTempFolder`. */
  get reservedPath(): string {
    if (this.held) return this.held.path;
    const path = join(this.parent, `${ownedName()}.tmp`);
    this.held = { path, release: holdTemporary(path) };
    return path;
  }

  /** The path for a new file. */
  newFile(): string {
    return join(this.path, String(this.files++));
  }

  /** Removes the folders of killed processes that lie beside this one. */
  sweep(): void {
    sweep(this.parent);
  }

  remove(): void {
    this.held?.release();
    this.held = undefined;
  }
}

export function makeTempFolder(path: string): string {
  writing(dirname(path), () => {
    mkdirSync(dirname(path), { recursive: true });
    mkdirSync(path, { recursive: true, mode: 0o700 });
  });
  return path;
}
