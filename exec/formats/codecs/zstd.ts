/** Zstandard frames (RFC 8878). The kernels decode their compressed blocks. */
import { limitExceeded, notImplemented } from '../../../planner/errors.js';
import type { Arena } from '../../memory/arena.js';
import { kernels, type Address } from '../../memory/heap.js';
import { ByteReader, type Extent } from './byte-reader.js';
import { damaged } from './damage.js';
import { BLOCK_BYTES, type NextRoom } from './streamed-reader.js';

const MAX_WINDOW_BYTES = 2 ** 29;
const FRAME_MAGIC = 0xfd2fb528;
/** Sixteen numbers mark frames that carry no content. */
const SKIPPABLE_MAGIC = 0x184d2a5;
const [HAS_CHECKSUM, RESERVED, SINGLE_SEGMENT] = [4, 8, 32];
const [STORED, REPEATED_BYTE, COMPRESSED] = [0, 1, 2];
const STRIPE_BYTES = 32;

interface FrameHeader {
  readonly windowBytes: number;
  readonly contentBytes: number | undefined;
  readonly hasChecksum: boolean;
}

const badZstd = (): Error => damaged('its Zstandard data does not decompress');

export function decompressZstd(input: Extent, output: Extent, arena: Arena): void {
  const unwritten = new ByteReader(output);
  for (const length of zstdBlocks(new ByteReader(input), () => unwritten, arena)) unwritten.skip(length);
  if (!unwritten.isAtEnd) throw badZstd();
}

/** Decodes every frame of the input, block by block. */
export function* zstdBlocks(input: ByteReader, nextRoom: NextRoom, arena: Arena): Iterable<number> {
  const state = arena.allocate(kernels.zstdStateBytes());
  const checksum = arena.allocate(STRIPE_BYTES);
  while (!input.isAtEnd) {
    const magic = input.unsigned(4);
    if (magic >>> 4 === SKIPPABLE_MAGIC) input.skip(input.unsigned(4));
    else if (magic === FRAME_MAGIC) yield* frameBlocks(input, nextRoom, { state, checksum });
    else throw badZstd();
  }
}

function readFrameHeader(input: ByteReader): FrameHeader {
  const flags = input.unsigned(1);
  if (flags & RESERVED) throw badZstd();
  const isSingleSegment = (flags & SINGLE_SEGMENT) !== 0;
  const window = isSingleSegment ? 0 : input.unsigned(1);
  if (input.unsigned([0, 1, 2, 4][flags & 3]) !== 0) throw notImplemented('Zstandard data that needs a dictionary');
  const sizeBytes = [isSingleSegment ? 1 : 0, 2, 4, 8][flags >> 6];
  const size = input.unsigned(sizeBytes) + (sizeBytes === 2 ? 256 : 0);
  return {
    windowBytes: isSingleSegment ? size : 2 ** (7 + (window >> 3)) * (8 + (window & 7)),
    contentBytes: sizeBytes === 0 ? undefined : size,
    hasChecksum: (flags & HAS_CHECKSUM) !== 0,
  };
}

function* frameBlocks(
  input: ByteReader,
  nextRoom: NextRoom,
  { state, checksum }: { state: Address; checksum: Address },
): Iterable<number> {
  const { windowBytes, contentBytes, hasChecksum } = readFrameHeader(input);
  kernels.zstdStartFrame(state);
  kernels.startFrameChecksum(checksum);
  let total = 0;
  let end: Address = 0;
  for (let isLast = false; !isLast;) {
    const header = input.unsigned(3);
    isLast = (header & 1) === 1;
    const history = Math.min(total, Math.max(windowBytes, STRIPE_BYTES));
    if (history > MAX_WINDOW_BYTES) {
      throw limitExceeded({ message: `Its Zstandard window is larger than ${MAX_WINDOW_BYTES / 2 ** 20} MB.` });
    }
    const { address, length: room } = nextRoom(history);
    const length = decodeBlock(input, header, { state, history, address, length: Math.min(room, BLOCK_BYTES) });
    const unhashed = total % STRIPE_BYTES;
    if (hasChecksum) {
      kernels.addToFrameChecksum(checksum, address - unhashed, Math.floor((unhashed + length) / STRIPE_BYTES));
    }
    total += length;
    end = address + length;
    yield length;
  }
  if (contentBytes !== undefined && total !== contentBytes) throw badZstd();
  if (!hasChecksum) return;
  const found = kernels.finishFrameChecksum(checksum, end - (total % STRIPE_BYTES), BigInt(total)) >>> 0;
  if (found !== input.unsigned(4)) throw damaged('its Zstandard checksum does not match');
}

function decodeBlock(input: ByteReader, header: number, to: Extent & { state: Address; history: number }): number {
  const [kind, size] = [(header >> 1) & 3, header >> 3];
  if (kind > COMPRESSED || size > (kind === COMPRESSED ? BLOCK_BYTES : to.length)) throw badZstd();
  if (kind === STORED) kernels.copyBytes(input.take(size).address, size, to.address);
  if (kind === REPEATED_BYTE) kernels.fillBytes(to.address, size, input.unsigned(1));
  if (kind !== COMPRESSED) return size;
  const block = input.take(size).address;
  const length = kernels.zstdDecompressBlock(to.state, block, size, to.address, to.length, to.history);
  if (length < 0) throw badZstd();
  return length;
}
