import type { Field, Value } from './types.js';

/** What the planner knows of a file, a folder or rows in memory. The layers above know how to read it. */
export interface Table {
  /** For plans and messages: the user's name for the table, or its path. */
  readonly name: string;
  readonly fields: readonly Field[];
  /** Columns that `*` leaves out, numbered after `fields`. `input_file_name()` reads the one of that name. */
  readonly hiddenFields?: readonly Field[];
  readonly statistics: TableStatistics;
}

/** Estimates, good for choosing a plan and never for deciding a result. */
export interface TableStatistics {
  readonly rows: number;
  column(field: number): ColumnStatistics;
}

export interface ColumnStatistics {
  /** Average bytes of a value in memory. */
  readonly width?: number;
  readonly distinct?: number;
  readonly nullFraction?: number;
  readonly min?: Value;
  readonly max?: Value;
}
