// The encodings that are decoded a whole page at a time, into the layout that PLAIN would have had.
import { copyWild, CORRUPT } from '../codecs/copy.lib';
import { varintBytes, varintValue } from './varint.lib';

// @inline
function zigzag(value: u64): u64 {
  return (value >> 1) ^ (0 - (value & 1));
}

/** `width` bits from bit `position` on. They may span nine bytes. */
// @inline
function wideBits(bits: usize, position: u64, width: u32, mask: u64): u64 {
  const at = bits + usize(position >> 3);
  const shift = position & 7;
  const low = load<u64>(at) >> shift;
  return (width > 56 ? low | ((u64(load<u8>(at, 8)) << 1) << (63 - shift)) : low) & mask;
}

function decodeDeltas<T>(input: usize, length: u32, count: u32, output: usize): i32 {
  const end = input + length;
  let at = input;
  const blockValues = varintValue(at, varintBytes(at));
  at += varintBytes(at);
  const miniblocks = varintValue(at, varintBytes(at));
  at += varintBytes(at);
  const total = varintValue(at, varintBytes(at));
  at += varintBytes(at);
  let value = zigzag(varintValue(at, varintBytes(at)));
  at += varintBytes(at);
  if (at > end || total != u64(count) || blockValues > 1 << 30 || miniblocks - 1 >= blockValues) return CORRUPT;
  const miniblockValues = u32(blockValues / miniblocks);
  if (miniblockValues % 8 != 0) return CORRUPT;

  store<T>(output, value);
  for (let done: u32 = 1; done < count;) {
    const smallest = zigzag(varintValue(at, varintBytes(at)));
    const widths = at + varintBytes(at);
    if (widths > end || miniblocks > u64(end - widths)) return CORRUPT;
    at = widths + usize(miniblocks);
    for (let miniblock: u32 = 0; miniblock < u32(miniblocks) && done < count; miniblock++) {
      const width: u32 = load<u8>(widths + miniblock);
      const taken = min(miniblockValues, count - done);
      if (width > 64 || u64(taken) * width > u64(end - at) << 3) return CORRUPT;
      const mask = width == 64 ? u64.MAX_VALUE : (u64(1) << width) - 1;
      for (let i: u32 = 0; i < taken; i++) {
        value += smallest + wideBits(at, u64(i) * width, width, mask);
        store<T>(output + sizeof<T>() * (done + i), value);
      }
      done += taken;
      at += usize(min(u64(miniblockValues >> 3) * width, u64(end - at)));
    }
  }
  return i32(at - input);
}

/** DELTA_BINARY_PACKED, into `count` integers of `width` bytes. Returns the number of bytes read. */
export function decodeDeltaIntegers(input: usize, length: u32, count: u32, width: u32, output: usize): i32 {
  return width == 4 ? decodeDeltas<u32>(input, length, count, output) : decodeDeltas<u64>(input, length, count, output);
}

/** The sum of 32-bit lengths. One that is negative counts as huge. */
export function sumParquetLengths(lengths: usize, count: u32): f64 {
  let total: u64 = 0;
  for (let i: u32 = 0; i < count; i++) total += load<u32>(lengths + (i << 2));
  return f64(total);
}

/**
 * Each value is a prefix of the one before it and then a suffix of its own. The caller has checked the sums of the
 * lengths. With a `fixedLength` of 0 values get a length before them; otherwise they must have that length.
 */
export function joinPrefixesAndSuffixes(
  prefixLengths: usize,
  suffixLengths: usize,
  suffixes: usize,
  count: u32,
  fixedLength: u32,
  output: usize,
): bool {
  let at = suffixes;
  let previous = output;
  let previousLength: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const prefix = load<u32>(prefixLengths + (i << 2));
    const suffix = load<u32>(suffixLengths + (i << 2));
    if (prefix > previousLength || (fixedLength != 0 && prefix + suffix != fixedLength)) return false;
    let out = previous + previousLength;
    if (fixedLength == 0) {
      store<u32>(out, prefix + suffix);
      out += 4;
    }
    copyWild(out, previous, prefix);
    copyWild(out + prefix, at, suffix);
    at += suffix;
    previous = out;
    previousLength = prefix + suffix;
  }
  return true;
}

/** BYTE_STREAM_SPLIT stores the first byte of every value, then the second of every value, and so on. */
export function joinByteStreams(input: usize, count: u32, width: u32, output: usize): void {
  let byte: u32 = 0;
  for (; byte + 4 <= width; byte += 4) {
    const streams = input + byte * count;
    for (let i: u32 = 0; i < count; i++) {
      const low = u32(load<u8>(streams + i)) | (u32(load<u8>(streams + count + i)) << 8);
      const high = u32(load<u8>(streams + count * 2 + i)) | (u32(load<u8>(streams + count * 3 + i)) << 8);
      store<u32>(output + i * width + byte, low | (high << 16));
    }
  }
  for (; byte < width; byte++) {
    for (let i: u32 = 0; i < count; i++) store<u8>(output + i * width + byte, load<u8>(input + byte * count + i));
  }
}
