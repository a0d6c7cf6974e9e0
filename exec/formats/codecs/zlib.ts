/** The codecs that Node has. */
import { brotliDecompressSync, constants, gzipSync, unzipSync } from 'node:zlib';
import type { Arena } from '../../memory/arena.js';
import { bytes, bytesAt } from '../../memory/heap.js';
import type { Extent } from './byte-reader.js';
import { damaged } from './damage.js';

type Inflate = (input: Uint8Array, options: { maxOutputLength: number; chunkSize: number }) => Uint8Array;

function inflateWith(inflate: Inflate, codec: string, input: Extent, output: Extent): void {
  // One chunk that is a little too large spares Node from joining several.
  const options = { maxOutputLength: output.length + 1, chunkSize: output.length + constants.Z_MIN_CHUNK };
  let plain: Uint8Array;
  try {
    plain = inflate(bytesAt(input.address, input.length), options);
  } catch {
    throw damaged(`its ${codec} data does not decompress`);
  }
  if (plain.length !== output.length) throw damaged(`its ${codec} data has the wrong length`);
  bytes.set(plain, output.address);
}

export function decompressGzip(input: Extent, output: Extent): void {
  inflateWith(unzipSync, 'gzip', input, output);
}

export function decompressBrotli(input: Extent, output: Extent): void {
  inflateWith(brotliDecompressSync, 'Brotli', input, output);
}

export function compressGzip(input: Extent, arena: Arena): Extent {
  const compressed = gzipSync(bytesAt(input.address, input.length));
  const address = arena.allocate(compressed.length);
  bytes.set(compressed, address);
  return { address, length: compressed.length };
}
