/**
 * Cutting a file into morsels of whole rows. A morsel holds the rows that start in its range of bytes.
 *
 * Where a row may span lines, nothing near a byte says whether it starts one, so each morsel's start follows from the
 * one before. A reader first skims its morsel for the next one's start, and shares that. A reader whose own start is
 * not shared yet skims on from the last that is. So none waits, and none guesses.
 */
import { int64, type Address } from '../../memory/heap.js';
import type { SplitContext } from '../format.js';
import type { Chunk } from './chunk.js';

/** The bytes of the chunk before the first row that starts at `target` or later, if that is in sight. */
export type FindRowStart = (chunk: Chunk, target: number) => number | undefined;

export interface Morsels {
  readonly firstRow: number;
  readonly size: number;
  readonly count: number;
  /** For each morsel, the 64-bit offset of its first row, or UNKNOWN. */
  readonly starts: Address;
}

const UNKNOWN = -1n;

export function planMorsels(firstRow: number, fileSize: number, { settings, arena }: SplitContext): Morsels {
  const count = Math.ceil(Math.max(0, fileSize - firstRow) / settings.morselBytes);
  const starts = arena.allocateFilled(8 * (count + 1), 0xff);
  int64[starts / 8] = BigInt(firstRow);
  return { firstRow, size: settings.morselBytes, count, starts };
}

/** Without `findRowStart`, every line is a row. */
export function loadMorsel(chunk: Chunk, morsels: Morsels, index: number, findRowStart?: FindRowStart): void {
  const rangeStart = (morsel: number): number => morsels.firstRow + morsel * morsels.size;
  if (!findRowStart) {
    const start = index === 0 ? morsels.firstRow : lineStartFrom(chunk, rangeStart(index));
    return loadRows(chunk, start, rangeStart(index + 1));
  }
  const starts = morsels.starts / 8;
  let morsel = index;
  while (Atomics.load(int64, starts + morsel) === UNKNOWN) morsel--;
  for (; morsel <= index; morsel++) {
    loadRows(chunk, Number(Atomics.load(int64, starts + morsel)), rangeStart(morsel + 1), findRowStart);
    Atomics.store(int64, starts + morsel + 1, BigInt(chunk.offset + chunk.length));
  }
}

/** Loads the rows that start from `start`, which is the start of one, up to `end`. */
export function loadRows(chunk: Chunk, start: number, end: number, findRowStart?: FindRowStart): void {
  const target = end - start;
  if (target <= 0) return chunk.load(start, 0);
  chunk.loadUntil(start, target, () => (findRowStart ? findRowStart(chunk, target) : chunk.lineStartFrom(target)));
}

/** The offset of the first line that starts at `offset` or later. */
export function lineStartFrom(chunk: Chunk, offset: number): number {
  loadRows(chunk, offset - 1, offset);
  return chunk.offset + chunk.length;
}
