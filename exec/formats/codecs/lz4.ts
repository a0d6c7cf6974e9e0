/** The three wrappings of LZ4 blocks: none, Hadoop's, and the frame format. */
import { bytes, kernels } from '../../memory/heap.js';
import { ByteReader, type Extent } from './byte-reader.js';
import { damaged } from './damage.js';

const FRAME_MAGIC = 0x184d2204;
const [HAS_DICTIONARY, HAS_CHECKSUM, HAS_SIZE, HAS_BLOCK_CHECKSUMS] = [1, 4, 8, 16];
const STORED_BLOCK = 2 ** 31;

const badLz4 = (): Error => damaged('its LZ4 data does not decompress');

/** Decompresses a block to `done` bytes into the output. Returns its plain length, or a negative number. */
function decompressBlock(block: Extent, output: Extent, done: number): number {
  return kernels.lz4Decompress(block.address, block.length, output.address + done, output.length - done, done);
}

export function decompressLz4Block(input: Extent, output: Extent): void {
  if (decompressBlock(input, output, 0) !== output.length) throw badLz4();
}

/** Each stretch has its plain length, then blocks after their own lengths, all big-endian. */
function tryHadoopBlocks(input: Extent, output: Extent): boolean {
  const reader = new ByteReader(input);
  const nextLength = (): number => (reader.length < 4 ? Infinity : bytes.readUInt32BE(reader.take(4).address));
  let done = 0;
  while (done < output.length) {
    const end = done + nextLength();
    while (done < end) {
      const length = nextLength();
      const written = length > reader.length ? -1 : decompressBlock(reader.take(length), output, done);
      if (written < 0) return false;
      done += written;
    }
  }
  return reader.isAtEnd;
}

/** Writers never agreed on what Parquet's deprecated LZ4 codec means. */
export function decompressAnyLz4(input: Extent, output: Extent): void {
  if (input.length >= 4 && bytes.readUInt32LE(input.address) === FRAME_MAGIC) decompressLz4Frame(input, output);
  else if (!tryHadoopBlocks(input, output)) decompressLz4Block(input, output);
}

export function decompressLz4Frame(input: Extent, output: Extent): void {
  const reader = new ByteReader(input);
  if (reader.unsigned(4) !== FRAME_MAGIC) throw badLz4();
  const flags = reader.unsigned(1);
  if (flags & HAS_DICTIONARY) throw badLz4();
  reader.skip(flags & HAS_SIZE ? 10 : 2);
  let done = 0;
  for (let header = reader.unsigned(4); header !== 0; header = reader.unsigned(4)) {
    const block = reader.take(header % STORED_BLOCK);
    const written = header < STORED_BLOCK ? decompressBlock(block, output, done) : block.length;
    if (written < 0 || done + written > output.length) throw badLz4();
    if (header >= STORED_BLOCK) kernels.copyBytes(block.address, written, output.address + done);
    done += written;
    if (flags & HAS_BLOCK_CHECKSUMS) reader.skip(4);
  }
  if (flags & HAS_CHECKSUM) reader.skip(4);
  if (done !== output.length) throw badLz4();
}
