/** Running out of JavaScript's own heap ends the process, so a conversion that surely would is refused. */
import { createRequire } from 'node:module';
import type { StoredRows } from '../../exec/formats/memory/stored-rows.js';
import { limitExceeded } from '../../planner/errors.js';

const ROW_BYTES = 48;
const ALWAYS_FITS = 2 ** 24;

export function checkHeapRoom({ rowCount, byteLength }: StoredRows): void {
  const needed = rowCount * ROW_BYTES + 2 * byteLength;
  if (needed < ALWAYS_FITS) return;
  // Loaded late, since few results get here.
  const v8 = createRequire(process.execPath)('node:v8') as typeof import('node:v8');
  if (needed < v8.getHeapStatistics().heap_size_limit * 0.8) return;
  throw limitExceeded({
    message: `${rowCount} rows are too many to turn into JavaScript values at once.`,
    hint: 'Use toArrow(), or read them with engine.stream().',
  });
}
