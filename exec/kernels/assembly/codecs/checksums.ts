// XXH64 with seed 0, whose low half closes a Zstandard frame. It is fed in stripes of 32 bytes, and keeps its four
// accumulators in 32 bytes of the caller's.

const PRIME_1: u64 = 0x9e3779b185ebca87;
const PRIME_2: u64 = 0xc2b2ae3d27d4eb4f;
const PRIME_3: u64 = 0x165667b19e3779f9;
const PRIME_4: u64 = 0x85ebca77c2b2ae63;
const PRIME_5: u64 = 0x27d4eb2f165667c5;

// @inline
function round(accumulator: u64, lane: u64): u64 {
  return rotl<u64>(accumulator + lane * PRIME_2, 31) * PRIME_1;
}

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
  let hash = PRIME_5;
  if (total >= 32) {
    hash = rotl<u64>(load<u64>(state), 1) + rotl<u64>(load<u64>(state, 8), 7);
    hash += rotl<u64>(load<u64>(state, 16), 12) + rotl<u64>(load<u64>(state, 24), 18);
    for (let at = state; at < state + 32; at += 8) hash = (hash ^ round(0, load<u64>(at))) * PRIME_1 + PRIME_4;
  }
  hash += total;
  const end = tail + usize(total & 31);
  let at = tail;
  for (; at + 8 <= end; at += 8) hash = rotl<u64>(hash ^ round(0, load<u64>(at)), 27) * PRIME_1 + PRIME_4;
  for (; at + 4 <= end; at += 4) hash = rotl<u64>(hash ^ (u64(load<u32>(at)) * PRIME_1), 23) * PRIME_2 + PRIME_3;
  for (; at < end; at++) hash = rotl<u64>(hash ^ (u64(load<u8>(at)) * PRIME_5), 11) * PRIME_1;
  hash = (hash ^ (hash >> 33)) * PRIME_2;
  hash = (hash ^ (hash >> 29)) * PRIME_3;
  return i32(hash ^ (hash >> 32));
}
