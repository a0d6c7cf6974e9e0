// Placing rows among sorted boundaries: for range partitions, top-N thresholds and ranks.
import { at32, I128, isValid, put32 } from '../storage.lib';
import { viewBytes, viewLength } from '../views.lib';
import { compareRows, DATA, DESCENDING, fitsWord, NULLS_FIRST, orderedWord, STORAGE, VALIDITY } from './compare.lib';

// @inline
function roughWord(storage: u32, values: usize, row: u32): u64 {
  if (fitsWord(storage)) return orderedWord(storage, values, row);
  const slot = values + (row << 4);
  if (storage == I128) {
    const high = load<i64>(slot, 8);
    return high == load<i64>(slot) >> 63 ? load<u64>(slot) ^ 0x8000000000000000 : high < 0 ? 0 : u64.MAX_VALUE;
  }
  const text = bswap<u64>(load<u64>(viewBytes(slot)));
  return viewLength(slot) < 8 ? text & ~(u64.MAX_VALUE >> (8 * viewLength(slot))) : text;
}

/** For each row, a signed number that never contradicts the key's order. It is exact for values of up to 64 bits. */
export function orderWords(key: usize, count: u32, words: usize): void {
  const storage = at32(key, STORAGE);
  const values = at32(key, DATA);
  const validity = at32(key, VALIDITY);
  const flip: u64 = at32(key, DESCENDING) ? u64.MAX_VALUE : 0;
  const ofNull: u64 = at32(key, NULLS_FIRST) ? 0 : u64.MAX_VALUE;
  for (let i: u32 = 0; i < count; i++) {
    const word = isValid(validity, i) ? roughWord(storage, values, i) ^ flip : ofNull;
    store<i64>(words + (i << 3), word ^ 0x8000000000000000);
  }
}

/**
 * Gives each row twice the number of boundaries before it, plus one if it equals the next. The words settle most
 * rows, all taking each step of the search together; only ties are compared in full.
 */
export function locateRows(
  rowKeys: usize,
  rowWords: usize,
  count: u32,
  boundaryKeys: usize,
  boundaryWords: usize,
  boundaries: u32,
  keys: u32,
  places: usize,
): void {
  memory.fill(places, 0, count << 2);
  if (boundaries == 0) return;
  for (let span = boundaries; span > 1; span -= span >> 1) {
    const half = span >> 1;
    for (let i: u32 = 0; i < count; i++) {
      const low = at32(places, i);
      put32(
        places,
        i,
        low + (half & -u32(load<i64>(boundaryWords + ((low + half) << 3)) < load<i64>(rowWords + (i << 3)))),
      );
    }
  }
  for (let i: u32 = 0; i < count; i++) {
    const word = load<i64>(rowWords + (i << 3));
    const low = at32(places, i) + u32(load<i64>(boundaryWords + (at32(places, i) << 3)) < word);
    const isTied = low < boundaries && load<i64>(boundaryWords + (low << 3)) == word;
    put32(
      places,
      i,
      isTied ? settleTie(rowKeys, i, word, boundaryKeys, boundaryWords, low, boundaries, keys) : low << 1,
    );
  }
}

function settleTie(
  rowKeys: usize,
  row: u32,
  word: i64,
  boundaryKeys: usize,
  words: usize,
  low: u32,
  high: u32,
  keys: u32,
): u32 {
  let equal: u32 = 0;
  while (low < high) {
    const middle = (low + high) >> 1;
    const order = load<i64>(words + (middle << 3)) > word ? -1 : compareRows(rowKeys, row, boundaryKeys, middle, keys);
    if (order > 0) low = middle + 1;
    else high = middle;
    if (order == 0) equal = 1;
  }
  return (low << 1) + equal;
}

/** Sets the mask where a row comes before the first boundary. */
export function maskFirstPlace(places: usize, count: u32, mask: usize): void {
  for (let i: u32 = 0; i < count; i++) store<u8>(mask + i, u8(at32(places, i) == 0));
}

export function maskWordsUpTo(words: usize, count: u32, last: i64, mask: usize): void {
  for (let i: usize = 0; i < count; i++) store<u8>(mask + i, u8(load<i64>(words + (i << 3)) <= last));
}
