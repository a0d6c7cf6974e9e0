/** Decompressing a whole `.zst` file in memory that does not grow with it. */
import type { Account } from '../../memory/account.js';
import { Arena } from '../../memory/arena.js';
import { bytesAt } from '../../memory/heap.js';
import { placedInFile } from './damage.js';
import { blocksFrom, StreamedReader } from './streamed-reader.js';
import { zstdBlocks } from './zstd.js';

export interface CompressedSource {
  /** For messages. */
  readonly name: string;
  /** Puts the next bytes at the start of `into`, and says how many they are: 0 at the end. */
  read(into: Uint8Array): number;
}

/** The plain bytes, in chunks. Each is a window on the heap, valid until the next is asked for. */
export function* decompressZstdStream(source: CompressedSource, account: Account): Iterable<Uint8Array> {
  const arena = new Arena(account);
  const stored = blocksFrom(({ address, length }) => source.read(bytesAt(address, length)));
  const input = new StreamedReader(stored, account);
  const output = new StreamedReader((nextRoom) => zstdBlocks(input, nextRoom, arena), account);
  try {
    while (!output.isAtEnd) {
      const { address, length } = output.take(output.length);
      yield bytesAt(address, length);
    }
  } catch (error) {
    throw placedInFile(error, source.name);
  } finally {
    for (const memory of [output, input, arena]) memory.free();
  }
}
