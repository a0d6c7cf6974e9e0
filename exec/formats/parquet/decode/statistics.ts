/** What the footer says of a column's values: which row groups a scan can skip, and estimates for the planner. */
import { TsqlError } from '../../../../planner/errors.js';
import type { Settings } from '../../../../planner/settings.js';
import type { ColumnStatistics } from '../../../../planner/table.js';
import { isFloating, isInteger, type Value } from '../../../../planner/types.js';
import type { Arena } from '../../../memory/arena.js';
import { bytes, kernels } from '../../../memory/heap.js';
import { withLocalTask } from '../../../task.js';
import { storageOf, widthOf } from '../../../vector/storage.js';
import { rowReader } from '../../../vector/values.js';
import type { Bounds } from '../../format.js';
import { Physical } from '../spec.js';
import { convertValues } from './convert.js';
import type { ColumnChunk, Footer } from './footer.js';
import { leavesOf, type Column, type LeafColumn } from './schema.js';

/** Strings are bytes here: that is their order, and a truncated bound need not be valid UTF-8. */
type Ordered = number | bigint | boolean | Uint8Array;

/** One row group of a leaf. The bounds need not be values of it, and a missing one says nothing. */
export interface ChunkRange {
  readonly rows: number;
  readonly chunk: ColumnChunk;
  readonly min?: Ordered;
  readonly max?: Ordered;
}

/** NaN is above every number, as in Spark. */
function compare(a: Ordered, b: Ordered): number {
  if (a instanceof Uint8Array) return Buffer.compare(a, b as Uint8Array);
  if (Number.isNaN(a) || Number.isNaN(b)) return Number(Number.isNaN(a)) - Number(Number.isNaN(b));
  return a < b ? -1 : a > b ? 1 : 0;
}

/** The stored bounds, where they follow the order that SQL gives the leaf's type. */
function trustedBounds(leaf: LeafColumn, { statistics }: ColumnChunk, footer: Footer): (Uint8Array | undefined)[] {
  const isByteArray = leaf.physical === Physical.bytes || leaf.physical === Physical.fixed;
  if (!statistics || /^(int96|interval|nulls|.*Text)$/.test(leaf.conversion)) return [];
  if (!isByteArray && !leaf.isUnsigned) {
    return [statistics.min ?? statistics.signedMin, statistics.max ?? statistics.signedMax];
  }
  // Before its version 4, Arrow's writer compared the bytes of decimals wrongly.
  const isMisordered =
    leaf.conversion === 'bigEndian' && /^parquet-cpp(-arrow)? version [0-3]\./.test(footer.createdBy);
  return footer.hasColumnOrders && !isMisordered ? [statistics.min, statistics.max] : [];
}

function decodeBound(leaf: LeafColumn, stored: Uint8Array | undefined, arena: Arena): Ordered | undefined {
  if (!stored || storageOf(leaf.type) === 'view') return stored;
  const isView = leaf.physical === Physical.bytes;
  if (!isView && stored.length !== leaf.width) return undefined;
  const address = arena.allocate(stored.length);
  bytes.set(stored, address);
  const view = arena.allocate(16);
  kernels.writeView(view, address, stored.length);
  try {
    return rowReader(convertValues(leaf, isView ? view : address, 1, arena))(0) as Ordered;
  } catch (error) {
    if (error instanceof TsqlError) return undefined;
    throw error;
  }
}

export function chunkRanges(leaf: LeafColumn, footer: Footer, settings: Settings): ChunkRange[] {
  return withLocalTask(settings, ({ scratch }) =>
    footer.rowGroups.map((group) => {
      const chunk = group.chunk(leaf.leaf);
      const [min, max] = trustedBounds(leaf, chunk, footer).map((bound) => decodeBound(leaf, bound, scratch));
      const isSpoilt =
        Number.isNaN(min) || Number.isNaN(max) || (min !== undefined && max !== undefined && compare(min, max) > 0);
      return isSpoilt ? { rows: group.rows, chunk } : { rows: group.rows, chunk, min, max };
    }),
  );
}

/** A test of whether a row group may have rows within the bounds. */
export function overlapTest(leaf: LeafColumn, bounds: Bounds): (range: ChunkRange) => boolean {
  const ordered = (value: Value | undefined): Ordered | undefined =>
    typeof value === 'string' ? Buffer.from(value) : ((value ?? undefined) as Ordered | undefined);
  const [low, high] = [ordered(bounds.min), ordered(bounds.max)];
  const points = bounds.values?.map(ordered);
  const atMost = (a?: Ordered, b?: Ordered): boolean => a === undefined || b === undefined || compare(a, b) <= 0;
  // Writers leave NaN out of the bounds, so any group of floats may have values above its maximum.
  const mayHaveNaN = isFloating(leaf.type);

  return ({ rows, chunk, min, max }) => {
    if (chunk.statistics?.nulls === rows && min === undefined) return false;
    const overlaps = (from?: Ordered, to?: Ordered): boolean =>
      (mayHaveNaN && atMost(NaN, to)) || (atMost(from, max) && atMost(min, to));
    return overlaps(low, high) && (points?.some((point) => overlaps(point, point)) ?? true);
  };
}

const sum = <T>(items: readonly T[], of: (item: T) => number): number =>
  items.reduce((total, item) => total + of(item), 0);

/** The average bytes of a row in memory. */
export function averageWidth(column: Column, { rowGroups }: Footer): number {
  const total = sum(leavesOf(column), (leaf) => sum(rowGroups, (group) => memoryBytes(leaf, group.chunk(leaf.leaf))));
  const rows = sum(rowGroups, (group) => group.rows);
  return (column.kind === 'leaf' ? 0 : widthOf(column.type)) + total / Math.max(1, rows);
}

const INLINE_BYTES = 12;

function memoryBytes(leaf: LeafColumn, chunk: ColumnChunk): number {
  const slots = chunk.values * widthOf(leaf.type);
  if (storageOf(leaf.type) !== 'view') return slots;
  // A dictionary hides the lengths, but the bounds are a sample of them.
  const sampled = (((chunk.statistics?.min?.length ?? 0) + (chunk.statistics?.max?.length ?? 0)) / 2) * chunk.values;
  const content = chunk.contentBytes ?? Math.max(chunk.plainBytes - 4 * chunk.values, sampled);
  return content > INLINE_BYTES * chunk.values ? slots + content : slots;
}

function extreme(bounds: readonly (Ordered | undefined)[], sign: number): Ordered | undefined {
  if (bounds.length === 0 || bounds.includes(undefined)) return undefined;
  return (bounds as Ordered[]).reduce((best, bound) => (sign * compare(bound, best) > 0 ? bound : best));
}

/** `entriesOf` gives the size of a chunk's dictionary. It reads the file, so it is asked about one chunk only. */
export function leafStatistics(
  leaf: LeafColumn,
  ranges: readonly ChunkRange[],
  entriesOf: (chunk: ColumnChunk) => number | undefined,
): ColumnStatistics {
  const rows = sum(ranges, (range) => range.rows);
  const nulls = sum(ranges, ({ chunk }) => chunk.statistics?.nulls ?? NaN);
  const filled = ranges.filter(({ rows: groupRows, chunk }) => chunk.statistics?.nulls !== groupRows);
  const min = extreme(
    filled.map((range) => range.min),
    -1,
  );
  const max = extreme(
    filled.map((range) => range.max),
    1,
  );
  const isCountable = isInteger(leaf.type) || ['date', 'decimal', 'boolean'].includes(leaf.type.kind);
  const span = isCountable && min !== undefined && max !== undefined ? Number(max) - Number(min) + 1 : undefined;
  const counted = filled.length > 0 ? estimateDistinct(filled, entriesOf) : 0;
  const distinct = Math.min(span ?? Infinity, counted ?? Infinity);
  const asValue = (bound?: Ordered): Value | undefined =>
    bound instanceof Uint8Array && leaf.type.kind === 'string' ? Buffer.from(bound).toString() : bound;
  return {
    distinct: distinct === Infinity ? undefined : Math.max(1, Math.min(distinct, rows - (nulls || 0))),
    nullFraction: nulls <= rows && rows > 0 ? nulls / rows : undefined,
    min: asValue(min),
    max: asValue(max),
  };
}

/** Scales up the distinct values of the first row group. Undefined where they were too many for a dictionary. */
function estimateDistinct(
  ranges: readonly ChunkRange[],
  entriesOf: (chunk: ColumnChunk) => number | undefined,
): number | undefined {
  const [{ chunk, rows }] = ranges;
  const seen = chunk.statistics?.distinct || entriesOf(chunk);
  if (!seen) return undefined;
  const allRows = sum(ranges, (range) => range.rows);
  const isSorted = ranges.slice(1).every(({ min }, i) => {
    const [before, lowest] = [ranges[i].max, ranges[i].min];
    if (min === undefined || before === undefined || lowest === undefined) return false;
    return compare(before, min) <= 0 && compare(lowest, min) < 0;
  });
  if (isSorted) return (seen * allRows) / rows;
  // Drawing n times from d values finds d(1 - e^(-n/d)) of them. This solves that for d, or stops at all the rows.
  let population = seen;
  for (let i = 0; i < 50 && population < allRows; i++) population = seen / -Math.expm1(-rows / population);
  return Math.round(seen > 0.95 * rows ? (seen * allRows) / rows : Math.min(population, allRows));
}
