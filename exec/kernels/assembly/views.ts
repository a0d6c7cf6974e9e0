import { isAscii } from './expression/characters.lib';
import { copyRoughly, INLINE_BYTES, storeView, viewBytes, viewLength } from './views.lib';

export function writeView(view: usize, start: usize, length: u32): void {
  storeView(view, start, length);
}

/** Makes views of values that lie end to end at `data`, from Arrow's `count + 1` offsets. */
export function viewsFromOffsets(offsets: usize, count: u32, data: usize, views: usize): void {
  for (let i: usize = 0; i < count; i++) {
    const start = load<u32>(offsets + (i << 2));
    storeView(views + (i << 4), data + start, load<u32>(offsets + (i << 2), 4) - start);
  }
}

/** The bytes that these views keep outside themselves. `rows` picks views, or is 0 for the first `count`. */
export function outOfLineBytes(views: usize, rows: usize, count: u32): f64 {
  let total: u64 = 0;
  for (let i: usize = 0; i < count; i++) {
    const length = viewLength(views + ((rows ? load<u32>(rows + (i << 2)) : i) << 4));
    total += select<u32>(length, 0, length > INLINE_BYTES);
  }
  return f64(total);
}

/** Copies the long values to `to`, end to end, and points the views at the copies. */
export function rehomeViews(views: usize, count: u32, to: usize): void {
  for (let view = views, end = views + (usize(count) << 4); view < end; view += 16) {
    const length = viewLength(view);
    if (length <= INLINE_BYTES) continue;
    copyRoughly(load<u32>(view, 8), length, to);
    store<u32>(view, to, 8);
    to += length;
  }
}

/** Follows long values that have all moved by `distance`. */
export function shiftViews(views: usize, count: u32, distance: u32): void {
  for (let view = views, end = views + (usize(count) << 4); view < end; view += 16) {
    if (viewLength(view) > INLINE_BYTES) store<u32>(view, load<u32>(view, 8) + distance, 8);
  }
}

/** Copies the values to `text` end to end, with where each starts and the last ends. Returns whether all is ASCII. */
export function joinAscii(views: usize, count: u32, text: usize, offsets: usize): bool {
  let size: u32 = 0;
  for (let i: usize = 0; i < count; i++, views += 16) {
    store<u32>(offsets + (i << 2), size);
    copyRoughly(viewBytes(views), viewLength(views), text + size);
    size += viewLength(views);
  }
  store<u32>(offsets + (count << 2), size);
  return isAscii(text, text + size);
}

/** Completes views that hold only their lengths, of values that lie end to end at `text`. */
export function viewsByLength(views: usize, count: u32, text: usize): void {
  for (let i: u32 = 0; i < count; i++, views += 16) {
    const length = viewLength(views);
    storeView(views, text, length);
    text += length;
  }
}
