/**
 * What a format must supply. Opening and splitting happen on the calling thread, and reading and encoding on any
 * thread, so whatever passes between the two is plain data.
 */
import type { Settings } from '../../planner/settings.js';
import type { Table } from '../../planner/table.js';
import type { DataType, Field, Value } from '../../planner/types.js';
import type { Arena } from '../memory/arena.js';
import type { Slab } from '../memory/slabs.js';
import type { Task } from '../task.js';
import type { TempFolder } from '../temp/temp-folder.js';
import type { Batch, Selection, Vector } from '../vector/vector.js';

/** Option names are lower case. */
export type Options = ReadonlyMap<string, string>;

export interface InputFile {
  /** A plain local file, which may be a decompressed copy. */
  readonly path: string;
  /** What the user calls it, for messages. */
  readonly name: string;
  readonly size: number;
}

export interface OpenContext {
  readonly options: Options;
  /** `tsql` detects everything and never changes a value. `spark` does what Spark's reader would. */
  readonly defaults: 'tsql' | 'spark';
  /** From the `schema` option or a table's definition. */
  readonly schema?: readonly Field[];
  readonly settings: Settings;
  readonly signal?: AbortSignal;
  warn(message: string): void;
  /** For copies that last until the query ends. */
  readonly temp: TempFolder;
}

/** Each format's `open.ts` exports one of these. */
export type OpenFile = (file: InputFile, context: OpenContext) => Promise<ReadableTable>;

/** The code of the error that a reader throws on a value that a sampled type cannot hold. See `settle`. */
export const TYPE_WIDENED = 'TYPE_WIDENED';

export interface ReadableTable extends Table {
  /** What was detected, under the names of the options that would set it. */
  readonly detected?: Options;
  /** Cuts the table into morsels, in row order, leaving out those that the request's bounds rule out. */
  split(request: ScanRequest, context: SplitContext): Promise<readonly Split[]>;
  /**
   * Present while the types rest on a sample. Reads everything, and gives the table with types that hold every value.
   * The engine calls it after a TYPE_WIDENED error, and runs the query again; and before it streams rows out.
   */
  settle?(signal?: AbortSignal): Promise<ReadableTable>;
}

export interface ScanRequest {
  /** The columns to read. There may be none, when only rows are counted. */
  readonly columns: readonly RequestedColumn[];
}

export interface RequestedColumn {
  /** Its position in the table. */
  readonly field: number;
  /** Wider than the field's when another file needs that. Text is parsed as this; other formats give their own. */
  readonly type: DataType;
  readonly bounds?: Bounds;
}

/** Only rows whose value is not NULL and lies within these, ends included, are wanted. A reader may give others too. */
export interface Bounds {
  readonly min?: Value;
  readonly max?: Value;
  /** If present, the value is one of these. */
  readonly values?: readonly Value[];
}

export interface SplitContext {
  readonly settings: Settings;
  readonly signal?: AbortSignal;
  /** Lasts until the scan's stage ends: for rows from JS, and for state that the readers of the splits share. */
  readonly arena: Arena;
  /** Threads take splits in order, so a split is never started before those ahead of it, unless it stands alone. */
  readonly threads: number;
}

/** A morsel of a table. Formats add what their reader needs. It is cloned to every thread, so keep it small. */
export interface Split {
  /** The name of its reader in the registry. */
  readonly reader: string;
  /** Roughly how many bytes reading it goes through. */
  readonly bytes: number;
  /** It may be read out of turn, and values left unread change nothing. In text, they could change a column's type. */
  readonly standsAlone?: boolean;
}

/**
 * Each format's `read.ts` exports one of these. The scan releases `task.scratch` before it asks for each window, and
 * may stop asking at any time, so pages and dictionaries live in an arena of the reader's, freed in a `finally`.
 */
export type ReadSplit<S extends Split = Split> = (split: S, task: Task, wanted: WindowSize) => Iterable<RowWindow>;

/** At least `settings.batchRows`, which a reader may always keep to. The scan raises it while its filters keep few rows. */
export interface WindowSize {
  readonly rows: number;
}

/** Rows that are decoded on demand: the scan reads and tests filter columns before the others. */
export interface RowWindow {
  readonly length: number;
  /**
   * The request's column at `position`: all its rows, or just the selected ones, which ascend. Columns are asked for
   * in any order, each at most once.
   */
  column(position: number, selection?: Selection): Vector;
}

/** What to turn a result into. */
export interface Encoding {
  /** The name of its encoder in the registry. */
  readonly format: string;
  readonly fields: readonly Field[];
  readonly options: Options;
  /** `tsql` writes what most tools expect, such as a header. `spark` writes what Spark's writer would. */
  readonly defaults: 'tsql' | 'spark';
  /** Positions in `fields`. */
  readonly partitionBy?: readonly number[];
}

/** Part of a file, such as some lines or a row group. Pieces reach the calling thread in row order. */
export interface Piece {
  /** Outside the heap: in `slab`, or else the only user of its ArrayBuffer, which is moved between threads. */
  readonly bytes: Uint8Array;
  readonly slab?: Slab;
  readonly rows: number;
  /** Plain data for the Framer, such as a row group's metadata. */
  readonly note?: unknown;
  /** The partition's folder, when the encoding has `partitionBy`. */
  readonly partition?: string;
}

/** Each format's `write.ts` exports one of these. One encoder serves one task. */
export type CreateEncoder = (encoding: Encoding, task: Task) => Encoder;

export interface Encoder {
  /** Takes rows, and gives the pieces that are now complete. */
  write(batch: Batch): readonly Piece[];
  /** Gives the rest. It is called at the end of every morsel, and more rows may follow. */
  flush(): readonly Piece[];
}

/** Each format's `write.ts` exports one of these too. It checks the options, before any row is computed. */
export type CreateFramer = (encoding: Encoding, settings: Settings) => Framer | Promise<Framer>;

/** Makes one whole file of pieces, on the calling thread. Each method gives the next bytes of the file. */
export interface Framer {
  start(): readonly Uint8Array[];
  add(piece: Piece): readonly Uint8Array[];
  finish(): readonly Uint8Array[];
}
