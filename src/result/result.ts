import type { Table } from 'apache-arrow';
import type { StoredRows } from '../../exec/formats/memory/stored-rows.js';
import { withLocalTask } from '../../exec/task.js';
import { rowReader } from '../../exec/vector/values.js';
import { formatType, type DataType } from '../../planner/types.js';
import { arrowTableOf } from './arrow.js';
import { checkHeapRoom } from './heap-room.js';
import { CELL_LENGTH, showCell, showTable, SHOWN_ROWS } from './show.js';
import { recordMaker, toJs, toText, type Conversion, type Convert } from './to-js.js';

export interface Column {
  readonly name: string;
  /** As Spark prints it: `bigint`, `decimal(9,2)`, `array<string>`. */
  readonly type: string;
}

/** The rows of a query. They are converted only when asked for, and stay valid after the engine closes. */
export interface Result {
  readonly columns: readonly Column[];
  readonly rowCount: number;
  readonly warnings: readonly string[];
  /** An object for each row. A repeated name becomes `id`, `id0`, `id1`. */
  toArray<Row = Record<string, unknown>>(): Row[];
  /** An array for each row. */
  toRows<Row = unknown[]>(): Row[];
  /** Every value as `CAST(value AS STRING)` gives it. */
  toText(): (string | null)[][];
  toArrow(): Table;
  /** The first 20 rows, as Spark's `show()` prints them. */
  toString(): string;
}

/** @internal */
export class StoredResult implements Result {
  readonly columns: readonly Column[];
  readonly rowCount: number;
  readonly #rows: StoredRows;
  readonly #conversion: Conversion;

  constructor(
    rows: StoredRows,
    conversion: Conversion,
    readonly warnings: readonly string[],
  ) {
    this.columns = rows.fields.map(({ name, type }) => ({ name, type: formatType(type) }));
    this.rowCount = rows.rowCount;
    this.#rows = rows;
    this.#conversion = conversion;
  }

  toArray<Row>(): Row[] {
    const makeRecord = recordMaker(this.columns.map((column) => column.name));
    return this.#convert((type) => toJs(type, this.#conversion), makeRecord) as Row[];
  }

  toRows<Row>(): Row[] {
    return this.#convert((type) => toJs(type, this.#conversion), this.#arrayMaker()) as Row[];
  }

  toText(): (string | null)[][] {
    return this.#convert((type) => toText(type, this.#conversion.settings), this.#arrayMaker<string | null>());
  }

  toArrow(): Table {
    return arrowTableOf(this.#rows, this.#conversion.settings);
  }

  toString(): string {
    return this.show({ rows: SHOWN_ROWS, cellLength: CELL_LENGTH });
  }

  show({ rows: limit, cellLength }: { rows: number; cellLength: number }): string {
    const cellOf = (type: DataType): Convert<string> => showCell(type, this.#conversion.settings);
    const rows = this.#convert(cellOf, this.#arrayMaker<string | null>(), limit);
    const names = this.columns.map((column) => column.name);
    return showTable(names, rows, { rowCount: this.rowCount, cellLength });
  }

  #arrayMaker<Cell>(): (valueAt: (i: number) => Cell) => Cell[] {
    return (valueAt) => this.columns.map((_, i) => valueAt(i));
  }

  #convert<Cell, Row>(
    converterOf: (type: DataType) => Convert<Cell>,
    makeRow: (valueAt: (i: number) => Cell | null) => Row,
    limit = Infinity,
  ): Row[] {
    if (limit === Infinity) checkHeapRoom(this.#rows);
    const converters = this.#rows.fields.map((field) => converterOf(field.type));
    const rows: Row[] = [];
    withLocalTask(this.#conversion.settings, ({ scratch }) => {
      for (const batch of this.#rows.batches(scratch)) {
        const readers = batch.columns.map(rowReader);
        let row = 0;
        const valueAt = (i: number): Cell | null => converters[i](readers[i](row));
        for (; row < batch.length && rows.length < limit; row++) rows.push(makeRow(valueAt));
        if (rows.length === limit) return;
      }
    });
    return rows;
  }
}
