/** Names temporary files after their process, so that a later run can tell those of a killed one from live ones. */
import { readdirSync, readlinkSync, rmSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';

const OWNED_NAME = /^[._]?tsql-([0-9a-z]+)-(\d+)-/;

/** A short, stable stand-in for a text, fit for a file name. */
export function fingerprint(text: string): string {
  let hash = 0xcbf29ce484222325n;
  for (const byte of Buffer.from(text)) hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  return hash.toString(36);
}

/** Process ids mean something only within one machine and, on Linux, one container. */
function processSpace(): string {
  try {
    return fingerprint(hostname() + readlinkSync('/proc/self/ns/pid'));
  } catch {
    return fingerprint(hostname());
  }
}

export function randomId(): string {
  return Buffer.from(crypto.getRandomValues(new Uint8Array(8))).toString('hex');
}

/** A new file name that says which process made it. It may be given a leading `.` or `_`, and any ending. */
export function ownedName(): string {
  return `tsql-${processSpace()}-${process.pid}-${randomId()}`;
}

/** Whether `name` came from `ownedName` in a process that is certainly gone. */
export function isAbandoned(name: string): boolean {
  const match = OWNED_NAME.exec(name);
  if (!match || match[1] !== processSpace()) return false;
  try {
    process.kill(Number(match[2]), 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

/** The names in a folder. One that cannot be listed has nothing that we could tidy. */
export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** Removes what killed processes left in `folder`. */
export function sweep(folder: string): void {
  for (const name of namesIn(folder)) if (name.endsWith('.tmp') && isAbandoned(name)) discard(join(folder, name));
}

/** Removes a temporary file or folder if it can. A failure must not hide a query's own outcome. */
export function discard(path: string): void {
  try {
    rmSync(path, { recursive: true, force: true, maxRetries: 2, retryDelay: 5 });
  } catch {
    // It stays for a later sweep.
  }
}
