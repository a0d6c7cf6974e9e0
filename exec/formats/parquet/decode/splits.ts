/** Cuts row groups into morsels: small ones are read together, and large ones are shared when there are few. */
import type { InputFile, Split, SplitContext } from '../../format.js';
import { badFooter, type RowGroup } from './footer.js';
import type { ChunkToRead } from './leaf-reader.js';
import { leavesOf, type Column } from './schema.js';

export interface ParquetSplit extends Split {
  readonly file: InputFile;
  readonly columns: readonly Column[];
  readonly stretches: readonly Stretch[];
}

/** Consecutive rows of one row group. */
export interface Stretch {
  readonly firstRow: number;
  readonly rows: number;
  readonly bytes: number;
  /** For the leaves of the columns, in order. */
  readonly chunks: readonly ChunkToRead[];
}

/** Each part of a row group decodes the dictionaries again, and the pages at its ends. */
const FEWEST_SHARED_ROWS = 2 ** 18;
const MOST_COMBINED_ROWS = 2 ** 17;
/** However well a value is encoded, handling it takes about as long as reading this much. */
const LEAST_VALUE_BYTES = 2;

export function splitRowGroups(
  { file, columns, groups }: { file: InputFile; columns: readonly Column[]; groups: readonly RowGroup[] },
  { threads, settings }: SplitContext,
): ParquetSplit[] {
  const leaves = columns.flatMap(leavesOf);
  const wantedParts = threads > 1 ? Math.ceil((2 * threads) / groups.length) : 1;
  const stretches = groups.flatMap(({ rows, chunk }) => {
    const chunks = leaves.map(({ leaf }) => chunk(leaf));
    // Counting rows reads no column, and still must not trust a damaged count.
    const witnesses = chunks.length > 0 ? chunks : [chunk(0)];
    if (witnesses.some(({ values }) => values < rows)) throw badFooter('a row group has more rows than values');
    const whole: Stretch = {
      firstRow: 0,
      rows,
      bytes: chunks.reduce((total, each) => total + Math.max(each.plainBytes, LEAST_VALUE_BYTES * each.values), 0),
      chunks: chunks.map(({ place, values }) => ({ ...place, entries: values })),
    };
    const canShare = leaves.every(({ depth }) => depth === 0);
    return divide(whole, canShare ? Math.min(wantedParts, Math.floor(rows / FEWEST_SHARED_ROWS)) : 1);
  });
  return combine(stretches, settings.morselBytes).map((together) => ({
    reader: 'parquet',
    standsAlone: true,
    bytes: together.reduce((total, stretch) => total + stretch.bytes, 0),
    file,
    columns,
    stretches: together,
  }));
}

function divide(whole: Stretch, parts: number): Stretch[] {
  if (parts <= 1) return [whole];
  const rowAt = (part: number): number => Math.floor((whole.rows * part) / parts);
  return Array.from({ length: parts }, (_, part) => ({
    firstRow: rowAt(part),
    rows: rowAt(part + 1) - rowAt(part),
    bytes: Math.ceil(whole.bytes / parts),
    chunks: whole.chunks,
  }));
}

function combine(stretches: readonly Stretch[], morselBytes: number): Stretch[][] {
  const morsels: Stretch[][] = [];
  let [rows, bytes] = [Infinity, Infinity];
  for (const stretch of stretches) {
    if (rows + stretch.rows > MOST_COMBINED_ROWS || bytes + stretch.bytes > morselBytes) {
      morsels.push([]);
      rows = bytes = 0;
    }
    morsels[morsels.length - 1].push(stretch);
    rows += stretch.rows;
    bytes += stretch.bytes;
  }
  return morsels;
}
