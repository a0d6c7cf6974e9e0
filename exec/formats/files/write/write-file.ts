/** Writes one file, which appears whole or not at all. */
import { statSync, writeFileSync } from 'node:fs';
import { TsqlError } from '../../../../planner/errors.js';
import { writeError } from '../../../file-errors.js';
import { localPath, type PathGuard } from '../path-guard.js';
import { appendChunks, flushToDisk, type Chunks } from './output-file.js';
import { stageFile } from './staging.js';

/** What to do when the output exists. */
export type SaveMode = 'overwrite' | 'append' | 'ignore' | 'error';

export interface Target {
  readonly path: string;
  readonly mode: SaveMode;
  readonly guard: PathGuard;
}

export function alreadyExists(path: string): TsqlError {
  return new TsqlError('PATH_ALREADY_EXISTS', {
    message: `The path '${path}' already exists.`,
    hint: 'Choose another, or the mode overwrite.',
  });
}

/** Such a path may lead to the file that output is redirected to, whose other writers must keep their place in it. */
function descriptorNamed(path: string): number | undefined {
  if (path === '/dev/stdout') return 1;
  if (path === '/dev/stderr') return 2;
  const match = /^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(path);
  return match ? Number(match[1]) : undefined;
}

export async function writeOneFile({ path, mode, guard }: Target, chunks: Chunks): Promise<void> {
  const name = localPath(path);
  const target = guard.resolve(name);
  try {
    const existing = statSync(name, { throwIfNoEntry: false });
    if (existing?.isDirectory()) throw new TsqlError('TASK_WRITE_FAILED', { message: 'This is a folder.', file: name });
    // A device or a pipe, such as /dev/null, must not be replaced by a file.
    if (existing && !existing.isFile()) return await appendChunks(name, chunks);
    const descriptor = descriptorNamed(name);
    if (existing && descriptor !== undefined) {
      for await (const chunk of chunks) writeFileSync(descriptor, chunk);
      return;
    }
    if (existing && mode === 'ignore') return;
    if (existing && mode === 'error') throw alreadyExists(name);
    if (existing && mode === 'append') {
      const hint = 'End the path with / to write a folder.';
      throw new TsqlError('PATH_ALREADY_EXISTS', { message: 'Only a folder can be appended to.', hint, file: name });
    }
    guard.checkBeside(target, name);
    const staging = stageFile(target);
    try {
      await appendChunks(staging.path, chunks);
      if (existing) await flushToDisk(staging.path);
      staging.commit();
    } finally {
      staging.release();
    }
  } catch (error) {
    throw writeError(name, error);
  }
}
