/** Copies a pipe or a compressed file into a private, plain one. */
import { closeSync, createReadStream, openSync, readSync, writeFileSync } from 'node:fs';
import { addAbortSignal, pipeline, type Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { TsqlError } from '../../../planner/errors.js';
import { readSettings } from '../../../planner/settings.js';
import { readError, reading, writing } from '../../file-errors.js';
import { Pacer } from '../../pacer.js';
import { cancelledError, startLocalTask } from '../../task.js';
import { decompressZstdStream } from '../codecs/zstd-stream.js';
import type { Compression } from './plain-file.js';
import { checkUnchanged, type StampedFile } from './stamp.js';

const CHUNK_BYTES = 2 ** 20;

interface Target {
  readonly to: string;
  readonly signal?: AbortSignal;
}

/** Gives the path of the copy. */
export async function copyStream(source: Readable, { name, ...target }: Target & { name: string }): Promise<string> {
  const { signal } = target;
  try {
    return await copyChunks(signal ? addAbortSignal(signal, source) : source, target);
  } catch (error) {
    throw signal?.aborted ? cancelledError(signal.reason) : readError(name, error);
  }
}

async function copyChunks(
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  { to, signal }: Target,
): Promise<string> {
  const descriptor = writing(to, () => openSync(to, 'wx', 0o600));
  const pacer = new Pacer(signal);
  try {
    for await (const chunk of chunks) {
      writing(to, () => writeFileSync(descriptor, chunk));
      await pacer.pause();
    }
    return to;
  } finally {
    closeSync(descriptor);
  }
}

export async function decompress(file: StampedFile, compression: Compression, target: Target): Promise<string> {
  try {
    return await (compression === 'gzip' ? gunzip : unzstd)(file, target);
  } finally {
    checkUnchanged(file);
  }
}

async function unzstd({ path, name }: StampedFile, target: Target): Promise<string> {
  const descriptor = reading(name, () => openSync(path, 'r'));
  const task = startLocalTask(readSettings());
  try {
    const read = (into: Uint8Array): number => reading(name, () => readSync(descriptor, into));
    return await copyChunks(decompressZstdStream({ name, read }, task.account), target);
  } finally {
    task.end();
    closeSync(descriptor);
  }
}

async function gunzip(file: StampedFile, target: Target): Promise<string> {
  const packed = createReadStream(file.path, { highWaterMark: CHUNK_BYTES });
  // The pipeline hands any failure on to its last stream, where the copy meets it.
  const plain = pipeline(packed, createGunzip({ chunkSize: CHUNK_BYTES }), () => {});
  try {
    return await copyStream(plain, { ...target, name: file.name });
  } catch (cause) {
    if (cause instanceof TsqlError) throw cause;
    const message = `The gzip data is cut short or damaged: ${(cause as Error).message}.`;
    throw new TsqlError('FAILED_READ_FILE', { message, file: file.name, cause });
  }
}
