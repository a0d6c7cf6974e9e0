/** The bytes of output files, and their way to the disk. */
import { open, writeFile } from 'node:fs/promises';
import { promisify } from 'node:util';
import type { Framer, Piece } from '../../format.js';

export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** One whole file. Nothing comes out before the first rows, so a query that fails at once has printed no header. */
export async function* framed(pieces: AsyncIterable<Piece>, framer: Framer): AsyncIterable<Uint8Array> {
  let start = framer.start();
  for await (const piece of pieces) {
    yield* start;
    start = [];
    yield* framer.add(piece);
  }
  yield* start;
  yield* framer.finish();
}

/** Each chunk becomes a gzip member of its own. Together they are one valid file. */
export async function* gzipped(chunks: Chunks): AsyncIterable<Uint8Array> {
  const gzip = promisify((await import('node:zlib')).gzip);
  for await (const chunk of chunks) yield await gzip(chunk);
}

export function appendChunks(path: string, chunks: Chunks): Promise<void> {
  return writeFile(path, chunks, { flag: 'a' });
}

/** Waits until the file is on the disk, so that a power cut cannot leave an empty one in the place of the old. */
export async function flushToDisk(path: string): Promise<void> {
  const handle = await open(path, 'r+');
  try {
    await handle.datasync();
  } finally {
    await handle.close();
  }
}
