/** Snappy's raw format: the length of the plain data, then what the kernels read and write. */
import type { Arena } from '../../memory/arena.js';
import { bytes, kernels } from '../../memory/heap.js';
import { ByteReader, type Extent } from './byte-reader.js';
import { damaged } from './damage.js';

const TAG_TABLE_BYTES = 2 ** 11;
const HASH_TABLE_BYTES = 2 ** 15;

export function decompressSnappy(input: Extent, output: Extent, arena: Arena): void {
  const reader = new ByteReader(input);
  const table = arena.allocate(TAG_TABLE_BYTES);
  const isWhole =
    reader.varint() === output.length &&
    kernels.snappyDecompress(reader.address, reader.length, output.address, output.length, table) === output.length;
  if (!isWhole) throw damaged('its Snappy data does not decompress');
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
