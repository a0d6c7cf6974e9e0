// Parquet stores only the values that are not NULL. These kernels find the rows' values among them.
import { at32, put32 } from '../storage.lib';

const ZEROS = memory.data(16);

const LANE_0: u32 = 0x03020100;
const LANE_1: u32 = 0x07060504;
const LANE_2: u32 = 0x0b0a0908;
const LANE_3: u32 = 0x0f0e0d0c;
const ZERO: u32 = 0x80808080;

/** For each four bits, the shuffle that moves the first lanes to the places of those that are set. */
// prettier-ignore
const SPREADS = memory.data<u32>([
  ZERO, ZERO, ZERO, ZERO,      LANE_0, ZERO, ZERO, ZERO,      ZERO, LANE_0, ZERO, ZERO,      LANE_0, LANE_1, ZERO, ZERO,
  ZERO, ZERO, LANE_0, ZERO,    LANE_0, ZERO, LANE_1, ZERO,    ZERO, LANE_0, LANE_1, ZERO,    LANE_0, LANE_1, LANE_2, ZERO,
  ZERO, ZERO, ZERO, LANE_0,    LANE_0, ZERO, ZERO, LANE_1,    ZERO, LANE_0, ZERO, LANE_1,    LANE_0, LANE_1, ZERO, LANE_2,
  ZERO, ZERO, LANE_0, LANE_1,  LANE_0, ZERO, LANE_1, LANE_2,  ZERO, LANE_0, LANE_1, LANE_2,  LANE_0, LANE_1, LANE_2, LANE_3,
], 16);

/** Fills four lanes, and returns the address of the values that are left. */
// @inline
function spreadLanes(values: usize, bits: u32, out: usize): usize {
  v128.store(out, i8x16.swizzle(v128.load(values), v128.load(SPREADS + (bits << 4))));
  return values + (popcnt(bits) << 2);
}

// In both, a multiplication gathers the low bits of the mask's bytes. A 64-bit value counts as two lanes.
function spread32(values: usize, validity: usize, count: u32, out: usize): void {
  for (let i: usize = 0; i < count; i += 4) {
    values = spreadLanes(values, ((load<u32>(validity + i) & 0x01010101) * 0x01020408) >> 24, out + (i << 2));
  }
}

function spread64(values: usize, validity: usize, count: u32, out: usize): void {
  for (let i: usize = 0; i < count; i += 4) {
    const bits = ((load<u32>(validity + i) & 0x01010101) * 0x030c30c0) >> 24;
    values = spreadLanes(spreadLanes(values, bits & 15, out + (i << 3)), bits >> 4, out + (i << 3) + 16);
  }
}

function spreadAs<T>(values: usize, validity: usize, count: u32, out: usize): void {
  let at = values;
  for (let i: usize = 0; i < count; i++) {
    const isValid = load<u8>(validity + i);
    store<T>(out + i * sizeof<T>(), load<T>(select<usize>(at, ZEROS, isValid)));
    at += sizeof<T>() * isValid;
  }
}

/** Gives each valid row the next of `values`, and each NULL row zeros. `width` is 1, 4, 8 or 16. */
export function spreadOverValid(width: u32, values: usize, validity: usize, count: u32, out: usize): void {
  if (width == 4) spread32(values, validity, count, out);
  else if (width == 8) spread64(values, validity, count, out);
  else if (width == 16) spreadAs<v128>(values, validity, count, out);
  else if (width == 1) spreadAs<u8>(values, validity, count, out);
}

/**
 * For each of `rows`, the number of valid rows before it, or 0 if it is NULL. `blocks` is room for 8 bytes for each 16
 * rows: how many came before them, and their validity as bits.
 */
export function placesAmongValid(
  validity: usize,
  length: u32,
  rows: usize,
  count: u32,
  blocks: usize,
  out: usize,
): void {
  for (let i: usize = 0, before: u32 = 0; i < length; i += 16) {
    const bits = i8x16.bitmask(i8x16.shl(v128.load(validity + i), 7));
    store<u32>(blocks + (i >> 1), before);
    store<u32>(blocks + (i >> 1), bits, 4);
    before += popcnt(bits);
  }
  for (let i: usize = 0; i < count; i++) {
    const row = at32(rows, i);
    const block = blocks + ((row >> 4) << 3);
    const bits = load<u32>(block, 4);
    const own: u32 = 1 << (row & 15);
    put32(out, i, select<u32>(load<u32>(block) + popcnt(bits & (own - 1)), 0, bits & own));
  }
}
