// Between Arrow's offsets, views and indices, which may come from a damaged file, and ours.
import { copyRoughly, INLINE_BYTES, storeView, viewBytes, viewLength } from '../views.lib';

// @inline
function isValid(validity: usize, row: u32): bool {
  return !validity || load<u8>(validity + row) != 0;
}

// @inline
function unsignedAt(values: usize, width: u32, row: u32): u64 {
  return load<u64>(values + row * width) & (u64.MAX_VALUE >> u64(64 - (width << 3)));
}

/** Writes `count + 1` offsets of 4 or 8 bytes as 32-bit distances from the first. Fails unless they ascend. */
export function rebaseArrowOffsets(offsets: usize, width: u32, count: u32, out: usize): bool {
  const first = unsignedAt(offsets, width, 0);
  let previous = first;
  for (let i: u32 = 0; i <= count; i++) {
    const offset = unsignedAt(offsets, width, i);
    if (offset < previous) return false;
    store<u32>(out + (i << 2), u32(offset - first));
    previous = offset;
  }
  return previous - first <= u64(i32.MAX_VALUE);
}

export function listsFromOffsets(offsets: usize, count: u32, lists: usize): void {
  for (let i: u32 = 0; i < count; i++) {
    const start = load<u32>(offsets + (i << 2));
    store<u32>(lists + (i << 3), start);
    store<u32>(lists + (i << 3), load<u32>(offsets + (i << 2), 4) - start, 4);
  }
}

export function listsOfFixedLength(length: u32, count: u32, lists: usize): void {
  for (let i: u32 = 0; i < count; i++) store<u64>(lists + (i << 3), (u64(length) << 32) | u64(i * length));
}

/** Indices of any width as 32-bit codes, 0 for NULL rows. Fails on one that is not below `limit`. */
export function codesFromIndices(
  indices: usize,
  width: u32,
  validity: usize,
  count: u32,
  limit: u32,
  out: usize,
): bool {
  for (let i: u32 = 0; i < count; i++) {
    const index = isValid(validity, i) ? unsignedAt(indices, width, i) : 0;
    if (index >= u64(limit)) return false;
    store<u32>(out + (i << 2), u32(index));
  }
  return true;
}

// Arrow's view of a long value has a buffer's number and an offset where ours has an address.

/** Widens, for each buffer, its [start, end) in `spans` to the bytes that the views use. Fails on an unknown buffer. */
export function spanArrowViews(views: usize, validity: usize, count: u32, buffers: u32, spans: usize): bool {
  for (let i: u32 = 0; i < count; i++) {
    const view = views + (i << 4);
    if (!isValid(validity, i) || viewLength(view) <= INLINE_BYTES) continue;
    const start = load<u32>(view, 12);
    if (load<u32>(view, 8) >= buffers || i32(start | viewLength(view)) < 0) return false;
    const span = spans + (load<u32>(view, 8) << 3);
    store<u32>(span, load<u32>(span, 4) == 0 ? start : min(start, load<u32>(span)));
    store<u32>(span, max(start + viewLength(view), load<u32>(span, 4)), 4);
  }
  return true;
}

/** `bases` has, for each buffer, the address that its offset 0 would have. */
export function viewsFromArrowViews(views: usize, validity: usize, count: u32, bases: usize, out: usize): void {
  for (let i: u32 = 0; i < count; i++) {
    const view = views + (i << 4);
    const length = isValid(validity, i) ? viewLength(view) : 0;
    const start =
      length <= INLINE_BYTES ? view + 4 : load<usize>(bases + (load<u32>(view, 8) << 2)) + load<u32>(view, 12);
    storeView(out + (i << 4), start, length);
  }
}

/** Keeps the low `to` bytes of each value of `from` bytes, and zeros NULL rows, whose slots may hold anything. */
export function truncateValues(values: usize, from: u32, validity: usize, count: u32, to: u32, out: usize): void {
  for (let i: u32 = 0; i < count; i++) {
    v128.store(out + i * to, isValid(validity, i) ? v128.load(values + i * from) : i8x16.splat(0));
  }
}

/** Writes `count + 1` offsets for slots of `width` bytes that have a 32-bit length at `lengths`. Returns the last. */
export function offsetsFromLengths(lengths: usize, width: u32, validity: usize, count: u32, offsets: usize): f64 {
  let total: u64 = 0;
  store<u32>(offsets, 0);
  for (let i: u32 = 0; i < count; i++) {
    if (isValid(validity, i)) total += load<u32>(lengths + i * width);
    store<u32>(offsets + (i << 2), u32(total), 4);
  }
  return f64(total);
}

export function copyViewsToOffsets(views: usize, offsets: usize, count: u32, data: usize): void {
  for (let i: u32 = 0; i < count; i++) {
    const start = load<u32>(offsets + (i << 2));
    copyRoughly(viewBytes(views + (i << 4)), load<u32>(offsets + (i << 2), 4) - start, data + start);
  }
}
