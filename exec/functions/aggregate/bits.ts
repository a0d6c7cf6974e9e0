/** Bitwise aggregates, and the bitmaps with which distinct integers are counted bucket by bucket. */
import { TsqlError } from '../../../planner/errors.js';
import { aggregate, type Definition, type Family, scalar, t, takes } from '../define.js';

const BITMAP_BYTES = 4096;
const BITMAP_BITS = 32_768n;

function bitwise(
  name: string,
  summary: string,
  combine: <N extends number | bigint>(a: N, b: N) => number | bigint,
): Definition {
  return aggregate(name, summary, [
    takes(t.integral)
      .gives(([type]) => type)
      .fold<number | bigint | null>(() => ({
        start: () => null,
        add: (bits, value) => (bits === null ? value : combine(bits, value)),
        finish: (bits) => bits,
      })),
  ]);
}

/** A bitmap that is too short counts as ending in zeros. */
function bitmapMerge(
  name: string,
  summary: string,
  initial: number,
  combine: (a: number, b: number) => number,
): Definition {
  return aggregate(name, summary, [
    takes(t.exactly(t.binary))
      .gives(t.binary)
      .fold<Uint8Array>(() => ({
        start: () => new Uint8Array(BITMAP_BYTES).fill(initial),
        add: (bitmap, other) => bitmap.map((byte, i) => combine(byte, other[i] ?? 0)),
        finish: (bitmap) => bitmap,
      })),
  ]);
}

function setBit(bitmap: Uint8Array, position: bigint): Uint8Array {
  if (position < 0n || position >= BITMAP_BITS) {
    throw new TsqlError('INVALID_BITMAP_POSITION', {
      message: `A bitmap has positions 0 to ${BITMAP_BITS - 1n}, not ${position}.`,
      hint: 'bitmap_bit_position gives the position of a number within its bucket.',
    });
  }
  bitmap[Number(position / 8n)] |= 1 << Number(position % 8n);
  return bitmap;
}

function countBits(bitmap: Uint8Array): bigint {
  let count = 0;
  for (const byte of bitmap) for (let rest = byte; rest !== 0; rest &= rest - 1) count++;
  return BigInt(count);
}

export const bitFunctions: Family = [
  bitwise('bit_and', 'The bits that are set in every value.', (a, b) => a & b),
  bitwise('bit_or', 'The bits that are set in any value.', (a, b) => a | b),
  bitwise('bit_xor', 'The bits that are set in an odd number of values.', (a, b) => a ^ b),
  aggregate('bitmap_construct_agg', 'A bitmap with the bits at the given positions set.', [
    takes(t.bigint)
      .gives(t.binary)
      .fold<Uint8Array>(() => ({
        start: () => new Uint8Array(BITMAP_BYTES),
        add: setBit,
        finish: (bitmap) => bitmap.slice(),
      })),
  ]),
  bitmapMerge('bitmap_or_agg', 'The union of bitmaps.', 0, (a, b) => a | b),
  bitmapMerge('bitmap_and_agg', 'The intersection of bitmaps.', 0xff, (a, b) => a & b),
  scalar('bitmap_count', 'The number of bits set in a bitmap.', [
    takes(t.exactly(t.binary)).gives(t.bigint).total().compute(countBits),
  ]),
  scalar('bitmap_bucket_number', 'Which bitmap an integer belongs in.', [
    takes(t.bigint)
      .gives(t.bigint)
      .total()
      .compute((value) => (value > 0n ? 1n + (value - 1n) / BITMAP_BITS : value / BITMAP_BITS)),
  ]),
  scalar('bitmap_bit_position', "An integer's position within its bitmap.", [
    takes(t.bigint)
      .gives(t.bigint)
      .total()
      .compute((value) => (value > 0n ? value - 1n : -value) % BITMAP_BITS),
  ]),
];
