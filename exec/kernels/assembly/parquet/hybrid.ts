// Parquet's hybrid of repeated and bit-packed runs, which holds levels, dictionary codes and some booleans.
import { varintBytes, varintValue } from './varint.lib';

// The state of a reader, in 96 bytes of the caller's.
const NEXT_RUN: usize = 0;
const END: usize = 4;
const WIDTH: usize = 8;
const LEFT_IN_RUN: usize = 12;
const REPEATED_VALUE: usize = 16;
/** Where the bits of a packed run start, or 0 in a repeated run. */
const PACKED_BITS: usize = 20;
const READ_IN_RUN: usize = 24;
const VALUE_MASK: usize = 28;
/** For each half of a group of eight values, a shuffle and then four factors. See `prepareLanes`. */
const LOW_LANES: usize = 32;
const HIGH_LANES: usize = 64;

/** A value and its offset in a byte must fit a 32-bit lane. */
const WIDEST_IN_LANES: u32 = 25;

/**
 * For four values from bit `first` on: the shuffle that brings each one's bytes to its lane, and the factors that move
 * each to bit 7 of it. Lanes cannot shift by different amounts, but they can multiply.
 */
function prepareLanes(lanes: usize, first: u32, width: u32): void {
  for (let lane: u32 = 0; lane < 4; lane++) {
    const position = first + lane * width;
    store<u32>(lanes + (lane << 2), (position >> 3) * 0x01010101 + 0x03020100);
    store<u32>(lanes + (lane << 2), 0x80 >> (position & 7), 16);
  }
}

export function startHybridReader(state: usize, input: usize, length: u32, width: u32): void {
  store<usize>(state, input, NEXT_RUN);
  store<usize>(state, input + length, END);
  store<u32>(state, width, WIDTH);
  store<u32>(state, u32((u64(1) << width) - 1), VALUE_MASK);
  store<u32>(state, 0, LEFT_IN_RUN);
  prepareLanes(state + LOW_LANES, 0, width);
  prepareLanes(state + HIGH_LANES, (width & 1) << 2, width);
}

function startRun(state: usize): bool {
  const start = load<usize>(state, NEXT_RUN);
  const end = load<usize>(state, END);
  const width = load<u32>(state, WIDTH);
  const headerBytes = varintBytes(start);
  const header = varintValue(start, headerBytes);
  const at = start + headerBytes;
  if (at > end || header > u64(u32.MAX_VALUE)) return false;
  const available = u64(end - at);
  let count = header >> 1;
  let bytes = u64((width + 7) >> 3);
  if (header & 1) {
    // Some writers leave out the padding of the last group.
    bytes = min(count * width, available);
    count = bytes == count * width ? count << 3 : (bytes << 3) / width;
  } else {
    if (bytes > available) return false;
    const value = u32(load<u64>(at) & ((u64(1) << (bytes << 3)) - 1));
    if (value > load<u32>(state, VALUE_MASK)) return false;
    store<u32>(state, value, REPEATED_VALUE);
  }
  store<usize>(state, header & 1 ? at : 0, PACKED_BITS);
  store<usize>(state, at + usize(bytes), NEXT_RUN);
  store<u32>(state, u32(min<u64>(count, u32.MAX_VALUE)), LEFT_IN_RUN);
  store<u32>(state, 0, READ_IN_RUN);
  return true;
}

/** Takes up to `wanted` values of the current run, or of the next one. Returns 0 when the input has no more. */
// @inline
function takeFromRun(state: usize, wanted: u32): u32 {
  while (load<u32>(state, LEFT_IN_RUN) == 0) if (!startRun(state)) return 0;
  const taken = min(wanted, load<u32>(state, LEFT_IN_RUN));
  store<u32>(state, load<u32>(state, LEFT_IN_RUN) - taken, LEFT_IN_RUN);
  store<u32>(state, load<u32>(state, READ_IN_RUN) + taken, READ_IN_RUN);
  return taken;
}

/**
 * Between two runs, expands those that repeat a value under 64 times, while they fit `room`. NULLs and sorted keys make
 * thousands of them. Returns the number of values, and writes up to 64 bytes too many.
 */
// @inline
function takeShortRepeats<T>(state: usize, room: u32, output: usize): u32 {
  if (load<u32>(state, LEFT_IN_RUN) != 0) return 0;
  const valueBytes = (load<u32>(state, WIDTH) + 7) >> 3;
  const byteMask = u32((u64(1) << (valueBytes << 3)) - 1);
  const largest = load<u32>(state, VALUE_MASK);
  const end = load<usize>(state, END);
  let at = load<usize>(state, NEXT_RUN);
  let done: u32 = 0;
  for (; at + valueBytes < end; at += 1 + valueBytes) {
    const header: u32 = load<u8>(at);
    const value = load<u32>(at, 1) & byteMask;
    if (header & 0x81 || done + (header >> 1) > room || value > largest) break;
    const repeated = v128.splat<T>(<T>value);
    let out = output + done * sizeof<T>();
    done += header >> 1;
    do {
      v128.store(out, repeated);
      v128.store(out, repeated, 16);
      v128.store(out, repeated, 32);
      v128.store(out, repeated, 48);
      out += 64;
    } while (out < output + done * sizeof<T>());
  }
  store<usize>(state, at, NEXT_RUN);
  return done;
}

// @inline
function packedValue(bits: usize, index: u32, width: u32): u32 {
  const position = u64(index) * width;
  return u32((load<u64>(bits + usize(position >> 3)) >> (position & 7)) & ((u64(1) << width) - 1));
}

/** Writes up to 7 values too many. */
// @inline
function unpackCodes(state: usize, bits: usize, first: u32, count: u32, width: u32, output: usize): void {
  let i: u32 = 0;
  const oneByOne = width > WIDEST_IN_LANES || width == 0 ? count : min(count, (0 - first) & 7);
  for (; i < oneByOne; i++) store<u32>(output + (i << 2), packedValue(bits, first + i, width));

  const lowShuffle = v128.load(state, LOW_LANES);
  const lowFactors = v128.load(state, LOW_LANES + 16);
  const highShuffle = v128.load(state, HIGH_LANES);
  const highFactors = v128.load(state, HIGH_LANES + 16);
  const mask = v128.load32_splat(state, VALUE_MASK);
  const end = output + (count << 2);
  let at = bits + ((first + i) >> 3) * width;
  for (let out = output + (i << 2); out < end; out += 32, at += width) {
    const low = i32x4.mul(i8x16.swizzle(v128.load(at), lowShuffle), lowFactors);
    const high = i32x4.mul(i8x16.swizzle(v128.load(at + (width >> 1)), highShuffle), highFactors);
    v128.store(out, v128.and(i32x4.shr_u(low, 7), mask));
    v128.store(out, v128.and(i32x4.shr_u(high, 7), mask), 16);
  }
}

function largestCode(codes: usize, count: u32): u32 {
  let lanes = i32x4.splat(0);
  let i: u32 = 0;
  for (; i + 16 <= count; i += 16) {
    const at = codes + (i << 2);
    const first = i32x4.max_u(v128.load(at), v128.load(at, 16));
    lanes = i32x4.max_u(lanes, i32x4.max_u(first, i32x4.max_u(v128.load(at, 32), v128.load(at, 48))));
  }
  lanes = i32x4.max_u(lanes, i32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  let largest = max<u32>(i32x4.extract_lane(lanes, 0), i32x4.extract_lane(lanes, 1));
  for (; i < count; i++) largest = max(largest, load<u32>(codes + (i << 2)));
  return largest;
}

/** Reads 32-bit codes. Fails when the input runs out or a code is not below `limit`. */
export function readHybridCodes(state: usize, count: u32, limit: u32, output: usize): bool {
  const width = load<u32>(state, WIDTH);
  for (let done: u32 = 0; done < count;) {
    done += takeShortRepeats<u32>(state, count - done, output + (done << 2));
    if (done == count) break;
    const taken = takeFromRun(state, count - done);
    if (taken == 0) return false;
    const out = output + (done << 2);
    const bits = load<usize>(state, PACKED_BITS);
    if (bits) {
      unpackCodes(state, bits, load<u32>(state, READ_IN_RUN) - taken, taken, width, out);
    } else {
      const repeated = v128.load32_splat(state, REPEATED_VALUE);
      for (let i: u32 = 0; i < taken; i += 4) v128.store(out + (i << 2), repeated);
    }
    done += taken;
  }
  return count == 0 || u64(1) << width <= u64(limit) || largestCode(output, count) < limit;
}

export function skipHybridValues(state: usize, count: u32): bool {
  for (let done: u32 = 0; done < count;) {
    const taken = takeFromRun(state, count - done);
    if (taken == 0) return false;
    done += taken;
  }
  return true;
}

/** Whether a new reader opens with `count` repeats of `value`, as the levels of a page without NULLs do. */
export function startsWithRepeats(state: usize, count: u32, value: u32): bool {
  if (!startRun(state) || load<usize>(state, PACKED_BITS)) return false;
  return load<u32>(state, LEFT_IN_RUN) >= count && load<u32>(state, REPEATED_VALUE) == value;
}

// @inline
function unpackBits(bits: usize, count: u32, output: usize): void {
  const places = i8x16(1, 2, 4, 8, 16, 32, 64, -128, 1, 2, 4, 8, 16, 32, 64, -128);
  for (let i: u32 = 0; i < count; i += 16) {
    const pair = v128.load16_splat(bits + (i >> 3));
    const bytes = i8x16.shuffle(pair, pair, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1);
    v128.store(output + i, i8x16.min_u(v128.and(bytes, places), i8x16.splat(1)));
  }
}

function largestLevel(levels: usize, count: u32): u32 {
  let largest = i8x16.splat(0);
  let i: u32 = 0;
  for (; i + 16 <= count; i += 16) largest = i8x16.max_u(largest, v128.load(levels + i));
  for (; i < count; i++) largest = i8x16.max_u(largest, v128.load8_splat(levels + i));
  let level: u32 = 0;
  while (v128.any_true(i8x16.gt_u(largest, i8x16.splat(i8(level))))) level++;
  return level;
}

/** Reads all the levels of a page, a byte each. Fails when the input runs out or a level is above `highest`. */
export function readHybridLevels(state: usize, count: u32, highest: u32, output: usize): bool {
  const width = load<u32>(state, WIDTH);
  for (let done: u32 = 0; done < count;) {
    done += takeShortRepeats<u8>(state, count - done, output + done);
    if (done == count) break;
    const taken = takeFromRun(state, count - done);
    if (taken == 0) return false;
    const out = output + done;
    const bits = load<usize>(state, PACKED_BITS);
    if (!bits) {
      const repeated = v128.load8_splat(state, REPEATED_VALUE);
      for (let i: u32 = 0; i < taken; i += 16) v128.store(out + i, repeated);
    } else if (width == 1) {
      unpackBits(bits, taken, out);
    } else {
      for (let i: u32 = 0; i < taken; i++) store<u8>(out + i, packedValue(bits, i, width));
    }
    done += taken;
  }
  return largestLevel(output, count) <= highest;
}
