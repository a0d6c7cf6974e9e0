/** Running out of JavaScript's own heap ends the process, so a conversion that surely would is refused. */
import type { StoredRows } from '../../exec/formats/memory/stored-rows.js';
import { usableJsHeapBytes } from '../../exec/memory/js-heap.js';
import { limitExceeded } from '../../planner/errors.js';

const ROW_BYTES = 48;
const ALWAYS_FITS = 2 ** 24;

export function checkHeapRoom({ rowCount, flatBytes }: StoredRows): void {
  const needed = rowCount * ROW_BYTES + 2 * flatBytes;
  if (needed < ALWAYS_FITS || needed < usableJsHeapBytes()) return;
  throw limitExceeded({
    message: `${rowCount} rows are too many to turn into JavaScript values at once.`,
    hint: 'Use toArrow(), or read them with engine.stream().',
  });
}
