import { mkdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { writing } from '../file-errors.js';
import { holdTemporary } from './at-exit.js';
import { ownedName, sweep } from './leftovers.js';

/** A folder that only this user can read. It is made on first use, on the main thread; any thread may write in it. */
export class TempFolder {
  private readonly chosenParent: string | undefined;
  private made?: { readonly path: string; readonly release: () => void };
  private files = 0;

  constructor(parent?: string) {
    this.chosenParent = parent === undefined ? undefined : resolve(parent);
  }

  private get parent(): string {
    return this.chosenParent ?? resolve(tmpdir());
  }

  get path(): string {
    this.made ??= this.make();
    return this.made.path;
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
    this.made?.release();
    this.made = undefined;
  }

  private make(): { path: string; release: () => void } {
    const path = join(this.parent, `${ownedName()}.tmp`);
    const release = holdTemporary(path);
    try {
      writing(this.parent, () => {
        mkdirSync(this.parent, { recursive: true });
        mkdirSync(path, { mode: 0o700 });
      });
    } catch (error) {
      release();
      throw error;
    }
    return { path, release };
  }
}
