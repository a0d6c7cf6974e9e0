/** Readers need a plain file that they can seek in. Compressed files and pipes are first copied into one. */
import { closeSync, createReadStream, openSync, readSync, statSync } from 'node:fs';
import { reading } from '../../file-errors.js';
import type { TempFolder } from '../../temp/temp-folder.js';
import { STANDARD_INPUT, type ListedFile } from './listing.js';
import { stampOf, type StampedFile } from './stamp.js';

const HEAD_BYTES = 4096;

export interface PlainFile extends StampedFile {
  /** Its first bytes. */
  readonly head: Buffer;
  readonly compression?: Compression;
}

export type Compression = 'gzip' | 'zstd';

/** A pipe can be read only once, so its copy is kept for as long as the engine. */
export class PipeCopies {
  private readonly copies = new Map<string, Promise<string>>();

  constructor(private readonly temp: TempFolder) {}

  pathOf({ realPath, name }: ListedFile, signal?: AbortSignal): Promise<string> {
    const start = async (): Promise<string> => {
      const { copyStream } = await import('./copy.js');
      const source = realPath === STANDARD_INPUT ? process.stdin : createReadStream(realPath);
      return copyStream(source, { name, to: this.temp.newFile(), signal });
    };
    const copy = this.copies.get(realPath) ?? start();
    this.copies.set(realPath, copy);
    return copy;
  }
}

export interface CopyContext {
  readonly temp: TempFolder;
  readonly pipes: PipeCopies;
  readonly signal?: AbortSignal;
}

export async function plainFile(listed: ListedFile, { temp, pipes, signal }: CopyContext): Promise<PlainFile> {
  const { name } = listed;
  const file = inspect(listed.stats?.isFile() ? listed.realPath : await pipes.pathOf(listed, signal), name);
  const compression = compressionOf(file.head);
  if (!compression) return file;
  const { decompress } = await import('./copy.js');
  return { ...inspect(await decompress(file, compression, { to: temp.newFile(), signal }), name), compression };
}

function inspect(path: string, name: string): PlainFile {
  return reading(name, () => {
    const stats = statSync(path);
    const head = Buffer.alloc(Math.min(HEAD_BYTES, stats.size));
    const descriptor = openSync(path, 'r');
    try {
      readSync(descriptor, head, 0, head.length, 0);
    } finally {
      closeSync(descriptor);
    }
    return { path, name, size: stats.size, stamp: stampOf(stats), head };
  });
}

function compressionOf(head: Buffer): Compression | undefined {
  const magic = head.toString('hex', 0, 4);
  if (magic.startsWith('1f8b08')) return 'gzip';
  // The second form is a skippable frame, which parallel compressors put first.
  return magic === '28b52ffd' || /^5.2a4d18$/.test(magic) ? 'zstd' : undefined;
}
