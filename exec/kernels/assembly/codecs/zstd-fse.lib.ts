// Finite State Entropy tables (RFC 8878, 4.1): reading a distribution and spreading it over states.
import { CORRUPT } from './copy.lib';
import { COUNTS, COUNTS_ACCURACY, COUNTS_LENGTH, log2, NEXT_STATES } from './zstd-state.lib';

// The fields of a state. The next state is STEP bytes away, plus as many entries as the next STATE_BITS bits say.
// A symbol stands for VALUE plus EXTRA_BITS further bits; in a new table VALUE is the symbol.
export const VALUE: usize = 0;
export const STEP: usize = 2;
export const STATE_MASK: usize = 4;
export const STATE_BITS: usize = 6;
export const EXTRA_BITS: usize = 7;

/** A symbol rarer than one state still gets one, at the end of the table. */
const RARE: i32 = -1;

// @inline
export function entryOf(table: usize, state: u32): usize {
  return table + (state << 3);
}

/** The state after `entry`, chosen by the lowest of `bits`. */
// @inline
export function nextEntry(entry: usize, bits: u32): usize {
  return entryOf(entry + i32(load<i16>(entry, STEP)), bits & load<u16>(entry, STATE_MASK));
}

// @inline
function forwardBits(input: usize, position: u32): u32 {
  return load<u32>(input + (position >> 3)) >> (position & 7);
}

/** Reads a distribution into COUNTS. Returns the number of bytes it took. */
export function readCounts(state: usize, input: usize, length: u32, maxAccuracy: u32, maxSymbols: u32): i32 {
  const accuracy = (forwardBits(input, 0) & 15) + 5;
  if (accuracy > maxAccuracy) return CORRUPT;
  memory.fill(state + COUNTS, 0, maxSymbols << 1);
  let position: u32 = 4;
  let symbol: u32 = 0;
  let unassigned: u32 = 1 << accuracy;
  while (unassigned > 0) {
    if (symbol >= maxSymbols || position >= length << 3) return CORRUPT;
    // The smallest values take one bit less than the others.
    const width = log2(unassigned + 1);
    const half: u32 = 1 << width;
    const shortValues: u32 = 2 * half - 2 - unassigned;
    const bits = forwardBits(input, position);
    let value = bits & (half - 1);
    position += width;
    if (value >= shortValues) {
      if (bits & half) value += half - shortValues;
      position++;
    }
    const count = i32(value) - 1;
    store<i16>(state + (symbol++ << 1), count, COUNTS);
    unassigned -= abs(count);
    for (let zeros: u32 = count == 0 ? 3 : 0; zeros == 3 && symbol < maxSymbols; position += 2) {
      zeros = forwardBits(input, position) & 3;
      symbol += zeros;
    }
  }
  store<u32>(state, accuracy, COUNTS_ACCURACY);
  store<u32>(state, symbol, COUNTS_LENGTH);
  return position > length << 3 ? CORRUPT : (position + 7) >> 3;
}

/** Builds the table of the distribution in COUNTS. */
export function buildTable(state: usize, table: usize): void {
  const accuracy = load<u32>(state, COUNTS_ACCURACY);
  const symbols = load<u32>(state, COUNTS_LENGTH);
  const size: u32 = 1 << accuracy;
  let common = size;
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    const count: i32 = load<i16>(state + (symbol << 1), COUNTS);
    if (count == RARE) store<u16>(entryOf(table, --common), symbol, VALUE);
    store<u16>(state + (symbol << 1), abs(count), NEXT_STATES);
  }

  const step = (size >> 1) + (size >> 3) + 3;
  let position: u32 = 0;
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    for (let left: i32 = load<i16>(state + (symbol << 1), COUNTS); left > 0; left--) {
      store<u16>(entryOf(table, position), symbol, VALUE);
      do position = (position + step) & (size - 1);
      while (position >= common);
    }
  }

  for (let i: u32 = 0; i < size; i++) {
    const entry = entryOf(table, i);
    const counter = state + (u32(load<u16>(entry, VALUE)) << 1);
    const next: u32 = load<u16>(counter, NEXT_STATES);
    const bits = accuracy - log2(next);
    store<u16>(counter, next + 1, NEXT_STATES);
    store<u16>(entry, ((next << bits) - size - i) << 3, STEP);
    store<u16>(entry, u32(1 << bits) - 1, STATE_MASK);
    store<u8>(entry, bits, STATE_BITS);
  }
}
