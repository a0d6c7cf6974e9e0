/** Finding where a row starts, when a quoted field may hold line ends. */
import { bytes, bytesAt, kernels } from '../../memory/heap.js';
import type { Chunk } from '../text/chunk.js';
import { isScannable, type Dialect } from './dialect.js';
import { byteOf, RecordReader } from './record.js';

/** How far before the last quote the two readings begin. */
const LEAD_BYTES = 1024;

/**
 * The bytes of the chunk before the first row that starts at `target` or later.
 *
 * A line either starts a row or lies inside quotes. The wrong reading takes an opening quote for a closing one, and
 * almost always falls into step with the right one at once. So both are tried on the lines round the last quote, and
 * only if they disagree must the chunk be skimmed from its start.
 */
export function findRowStart(dialect: Dialect, chunk: Chunk, target: number): number {
  const nextLine = chunk.lineStartFrom(target);
  if (nextLine >= chunk.length) return nextLine;
  const lastQuote = bytesAt(chunk.start, nextLine).lastIndexOf(byteOf(dialect.quote));
  if (lastQuote < 0) return nextLine;
  const skim = skimmer(dialect, chunk);
  if (lastQuote <= LEAD_BYTES || !isScannable(dialect)) return skim(0, target);

  const line = chunk.lineStartFrom(lastQuote - LEAD_BYTES);
  const goal = Math.min(lastQuote + 1, target);
  if (line >= goal) return skim(0, target);
  const afterQuotedField = new RecordReader(bytes, chunk.end, dialect).skipFromInsideQuotes(chunk.start + line);
  const agreed = skim(line, goal);
  if (agreed !== skim(afterQuotedField - chunk.start, goal)) return skim(0, target);
  // With no quote after it, every line is a row.
  return Math.max(agreed, nextLine);
}

/** Passes whole rows, from the start of one until `target` bytes of the chunk are behind. */
function skimmer(dialect: Dialect, chunk: Chunk): (from: number, target: number) => number {
  const [separator, quote, escape] = [dialect.separator, dialect.quote, dialect.escape].map(byteOf);
  // A quote in a comment opens nothing, and the kernel cannot tell.
  const hasKernel = isScannable(dialect) && dialect.comment === '' && dialect.escape !== '';
  const records = new RecordReader(bytes, chunk.end, dialect);
  return (from, target) => {
    let at = from;
    while (at < target) {
      if (hasKernel)
        at += kernels.skipCsvRows(chunk.start + at, chunk.length - at, target - at, separator, quote, escape);
      if (at < target) at = records.skip(chunk.start + at) - chunk.start;
    }
    return at;
  };
}
