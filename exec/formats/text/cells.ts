/** Cells say where the text of each value of a column lies in the heap: see kernels/assembly/text/cells.lib.ts. */
import { zoneNamed } from '../../datetime/zone.js';
import type { Arena } from '../../memory/arena.js';
import { bytes, int32, kernels, uint32, type Address } from '../../memory/heap.js';
import { widthOf } from '../../vector/storage.js';
import type { Selection } from '../../vector/vector.js';
import type { ColumnForm, Spelling } from './column.js';
import { INTEGER_BITS } from './numbers.js';
import { patternFor } from './read-value.js';

export const CELL_BYTES = 8;
export const NULL_CELL = -1;
export const DECLINED_CELL = -2;

export function cellStart(cells: Address, row: number): Address {
  return uint32[(cells >>> 2) + 2 * row];
}

export function cellLength(cells: Address, row: number): number {
  return int32[(cells >>> 2) + 2 * row + 1];
}

export function cellText(cells: Address, row: number): string {
  const start = cellStart(cells, row);
  return bytes.toString('utf8', start, start + Math.max(0, cellLength(cells, row)));
}

export function setCell(cells: Address, row: number, start: Address, length: number): void {
  uint32[(cells >>> 2) + 2 * row] = start;
  int32[(cells >>> 2) + 2 * row + 1] = length;
}

/** Copies text into the heap, and points a cell at it. */
export function writeCell(cells: Address, row: number, text: string, arena: Arena): void {
  const length = Buffer.byteLength(text);
  const start = arena.allocate(length);
  bytes.write(text, start, length);
  setCell(cells, row, start, length);
}

export interface Converted {
  readonly data: Address;
  readonly validity: Address;
  /** The rows that the kernel left to TypeScript. They are marked NULL. */
  readonly declined: Selection;
}

export type CellConverter = (cells: Address, count: number, arena: Arena) => Converted;

type Kernel = (cells: Address, count: number, data: Address, validity: Address, declined: Address) => number;

export function cellConverter(column: ColumnForm, spelling: Spelling): CellConverter {
  const kernel = kernelFor(column, spelling);
  return (cells, count, arena) => {
    const data = arena.allocate(count * widthOf(column.type));
    const validity = arena.allocate(count);
    const rows = arena.allocate(4 * count);
    const left = kernel
      ? kernel(cells, count, data, validity, rows)
      : kernels.declineCells(cells, count, validity, rows);
    return { data, validity, declined: { rows, count: left } };
  };
}

function kernelFor(column: ColumnForm, spelling: Spelling): Kernel | undefined {
  const { type } = column;
  const exact = spelling.rules === 'exact';
  const point = (column.decimalSeparator ?? spelling.decimalSeparator ?? '.').charCodeAt(0);
  switch (type.kind) {
    case 'string':
      return kernels.cellsToViews;
    case 'boolean':
      return kernels.cellsToBooleans;
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'bigint': {
      const bits = INTEGER_BITS[type.kind];
      return (...common) => kernels.cellsToIntegers(...common, bits, exact);
    }
    case 'double':
      return (...common) => kernels.cellsToDoubles(...common, point, exact);
    case 'decimal':
      return (...common) => kernels.cellsToDecimals(...common, point, exact, type.precision, type.scale);
    case 'date':
      return [undefined, 'yyyy-MM-dd'].includes(spelling.dateFormat) ? kernels.cellsToDates : undefined;
    case 'timestamp':
    case 'timestamp_ntz': {
      if ((patternFor(type, spelling) ?? spelling.dateFormat) !== undefined) return undefined;
      const zoned = type.kind === 'timestamp';
      const local = !zoned || zoneNamed(spelling.timeZone).fixedOffset === 0;
      return (...common) => kernels.cellsToTimestamps(...common, local, zoned);
    }
    default:
      return undefined;
  }
}
