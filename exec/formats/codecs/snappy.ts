/** Snappy's raw format: the length of the plain data, then what the kernels read and write. */
import type { Arena } from '../../memory/arena.js';
import { bytes, kernels, type Address } from '../../memory/heap.js';
import { ByteReader, type Extent } from './byte-reader.js';
import { damaged } from './damage.js';
import { BLOCK_BYTES, type NextRoom } from './streamed-reader.js';

const TAG_TABLE_BYTES = 2 ** 11;
const HASH_TABLE_BYTES = 2 ** 15;

export function decompressSnappy(input: Extent, output: Extent, arena: Arena): void {
  const reader = new ByteReader(input);
  const isWhole = reader.varint() === output.length && fillFrom(reader, output, arena.allocate(TAG_TABLE_BYTES));
  if (!isWhole || !reader.isAtEnd) throw damaged('its Snappy data does not decompress');
}

function fillFrom(input: ByteReader, output: Extent, table: Address): boolean {
  const read = kernels.snappyDecompress(input.address, input.length, output.address, output.length, table);
  if (read >= 0) input.skip(read);
  return read >= 0;
}

/**
 * Nearly every compressor works in separate fragments of 64 KB, so its output can be decoded a block at a time. The
 * format does not promise that: this stops at the first block that depends on another, and the caller sees too few bytes.
 */
export function* separateSnappyBlocks(input: ByteReader, nextRoom: NextRoom, arena: Arena): Iterable<number> {
  const table = arena.allocate(TAG_TABLE_BYTES);
  for (let left = input.varint(); left > 0; left -= BLOCK_BYTES) {
    const length = Math.min(left, BLOCK_BYTES);
    input.fill(2 * BLOCK_BYTES);
    if (!fillFrom(input, { address: nextRoom(0).address, length }, table)) return;
    yield length;
  }
}

export function compressSnappy({ address, length }: Extent, arena: Arena): Extent {
  const start = arena.allocate(32 + length + Math.ceil(length / 6));
  let at = start;
  let rest = length;
  for (; rest >= 0x80; rest >>>= 7) bytes[at++] = rest | 0x80;
  bytes[at++] = rest;
  at += kernels.snappyCompress(address, length, at, arena.allocate(HASH_TABLE_BYTES));
  return { address: start, length: at - start };
}
