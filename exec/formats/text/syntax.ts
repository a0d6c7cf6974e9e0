/** What CSV, JSON and plain text each supply, so that they can share scanning, inference and error handling. */
import type { Address } from '../../memory/heap.js';
import type { Task } from '../../task.js';
import type { Selection } from '../../vector/vector.js';
import type { InputFile } from '../format.js';
import type { Chunk } from './chunk.js';
import type { Spelling, TextColumn, ValueReader } from './column.js';
import type { FindRowStart } from './morsels.js';
import type { Mode } from './options.js';

/** An opened file, as plain data. `Layout` is what only its format understands. */
export interface TextSource<Layout> {
  readonly file: InputFile;
  /** The offset of the first row. */
  readonly firstRow: number;
  readonly layout: Layout;
  readonly columns: readonly TextColumn[];
  readonly spelling: Spelling;
  readonly mode: Mode;
  /** The column that is not in the file, and holds the text of malformed rows. It may be negative: none. */
  readonly corruptField: number;
  /** Whether the types and the encoding rest on a sample. */
  readonly sampled: boolean;
}

export interface TextFormat<Layout, Raw> {
  /** The name of its reader in the registry. */
  readonly name: string;
  /** Undefined when every line is a row. */
  rowFinder(layout: Layout): FindRowStart | undefined;
  /** Cuts a chunk of whole rows into windows, in `task.scratch`. Only the cells of `fields` will be asked for. */
  cut(source: TextSource<Layout>, chunk: Chunk, fields: readonly number[], task: Task): Iterable<Rows<Raw>>;
  reader(source: TextSource<Layout>, column: TextColumn): ValueReader<Raw>;
  /** A value as a message shows it. */
  show(raw: Raw): string;
}

/** Why a row is malformed, whatever the types of the columns. */
export interface Fault {
  readonly at: Address;
  readonly message: string;
  readonly hint?: string;
}

/** A window of rows whose values have been found but not converted. */
export interface Rows<Raw> {
  readonly length: number;
  readonly faults: ReadonlyMap<number, Fault>;
  /** Values under names that no column has, though the columns were meant to be complete. */
  readonly strangers?: readonly (readonly [name: string, raw: Raw])[];
  /** The cells of a field, fit for the kernel of `column`'s type. Those of rows not `wanted` may hold anything. */
  cells(field: number, column: TextColumn, wanted?: Selection): Address;
  /** The value of a cell that is not NULL, for when the kernel declines it. It may yet prove to be NULL. */
  raw(field: number, row: number): Raw | null;
  addressOf(field: number, row: number): Address;
  /** The whole row, as the file has it. */
  text(row: number): string;
}

/** Wide tables get short windows, so that the positions of their fields take a few megabytes at most. */
export function windowRows(width: number, { settings }: Task): number {
  return Math.max(1, Math.min(settings.batchRows, Math.floor(2 ** 19 / (width + 1))));
}
