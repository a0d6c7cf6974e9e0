// XXH64 with seed 0, whose low half closes a Zstandard frame. It is fed in stripes of 32 bytes, and keeps its four
// accumulators in 32 bytes of the caller's.
import { finishHash, mergeAccumulators, PRIME_1, PRIME_2, PRIME_5, round } from './xxhash.lib';

export function startFrameChecksum(state: usize): void {
  store<u64>(state, PRIME_1 + PRIME_2);
  store<u64>(state, PRIME_2, 8);
  store<u64>(state, 0, 16);
  store<u64>(state, 0 - PRIME_1, 24);
}

export function addToFrameChecksum(state: usize, input: usize, stripes: u32): void {
  let a = load<u64>(state);
  let b = load<u64>(state, 8);
  let c = load<u64>(state, 16);
  let d = load<u64>(state, 24);
  for (let at = input; at < input + (stripes << 5); at += 32) {
    a = round(a, load<u64>(at));
    b = round(b, load<u64>(at, 8));
    c = round(c, load<u64>(at, 16));
    d = round(d, load<u64>(at, 24));
  }
  store<u64>(state, a);
  store<u64>(state, b, 8);
  store<u64>(state, c, 16);
  store<u64>(state, d, 24);
}

/** `tail` has the bytes after the last whole stripe of the `total`. */
export function finishFrameChecksum(state: usize, tail: usize, total: u64): i32 {
  if (total < 32) return i32(finishHash(PRIME_5, tail, total));
  const merged = mergeAccumulators(load<u64>(state), load<u64>(state, 8), load<u64>(state, 16), load<u64>(state, 24));
  return i32(finishHash(merged, tail, total));
}
