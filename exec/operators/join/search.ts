import type { Address } from '../../memory/heap.js';

/** Candidate partners: row `probeRows[i]` of the batch with row `buildRows[i]` of the table. */
export interface Pairs {
  readonly probeRows: Address;
  readonly buildRows: Address;
  readonly count: number;
}

/** The probe rows that are still searching, each with its cursor in an index. */
export interface Searching {
  readonly rows: Address;
  readonly cursors: Address;
  readonly count: number;
  /** The address of the number of the first row that this round has not yet served. */
  readonly progress: Address;
}

/** One batch's search of an index. */
export interface Search {
  /** For each row of the batch, where its candidates start, or 0 if it has none. */
  readonly cursors: Address;
  /** Whether candidates are sure to have equal keys. */
  readonly exactKeys: boolean;
  /** Lists up to `steps` candidates for each row into `room`, and returns how many. Absent if no row has two. */
  readonly follow?: (searching: Searching, steps: number, room: Pairs) => number;
}
