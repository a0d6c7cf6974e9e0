/** Copies a pipe or a compressed file into a private, plain one. */
import { closeSync, createReadStream, openSync, writeFileSync } from 'node:fs';
import { addAbortSignal, pipeline, type Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { notImplemented, TsqlError } from '../../../planner/errors.js';
import { readError, writing } from '../../file-errors.js';
import { cancelledError } from '../../task.js';
import type { Compression } from './plain-file.js';
import { checkUnchanged, type StampedFile } from './stamp.js';

const CHUNK_BYTES = 2 ** 20;

interface Target {
  readonly to: string;
  readonly signal?: AbortSignal;
}

/** Gives the path of the copy. */
export async function copyStream(source: Readable, { name, to, signal }: Target & { name: string }): Promise<string> {
  const descriptor = writing(to, () => openSync(to, 'wx', 0o600));
  try {
    for await (const chunk of signal ? addAbortSignal(signal, source) : source) {
      writing(to, () => writeFileSync(descriptor, chunk as Uint8Array));
    }
    return to;
  } catch (error) {
    throw signal?.aborted ? cancelledError(signal.reason) : readError(name, error);
  } finally {
    closeSync(descriptor);
  }
}

export async function decompress(file: StampedFile, compression: Compression, target: Target): Promise<string> {
  if (compression === 'zstd') throw notImplemented('.zst files');
  const packed = createReadStream(file.path, { highWaterMark: CHUNK_BYTES });
  // The pipeline hands any failure on to its last stream, where the copy meets it.
  const plain = pipeline(packed, createGunzip({ chunkSize: CHUNK_BYTES }), () => {});
  try {
    return await copyStream(plain, { ...target, name: file.name });
  } catch (cause) {
    if (cause instanceof TsqlError) throw cause;
    const message = `The gzip data is cut short or damaged: ${(cause as Error).message}.`;
    throw new TsqlError('FAILED_READ_FILE', { message, file: file.name, cause });
  } finally {
    checkUnchanged(file);
  }
}
