/** Reading a morsel of any text format into vectors, and dealing with malformed rows as `mode` says. */
import { quoteName, TsqlError } from '../../../planner/errors.js';
import { formatType, sameType, STRING, type Value } from '../../../planner/types.js';
import { bytes, kernels, uint32, type Address } from '../../memory/heap.js';
import type { Task } from '../../task.js';
import { rowsWhereSet } from '../../vector/masks.js';
import { composeRows, selectVector } from '../../vector/select.js';
import { widthOf } from '../../vector/storage.js';
import { vectorOf } from '../../vector/values.js';
import { ALL_VALID, flatVector, type FlatVector, type Selection } from '../../vector/vector.js';
import { TYPE_WIDENED, type RequestedColumn, type RowWindow, type Split } from '../format.js';
import { CELL_BYTES, cellConverter, type CellConverter } from './cells.js';
import { Chunk } from './chunk.js';
import { MISFIT, Misfit, type TextColumn, type ValueReader } from './column.js';
import { notInEncoding } from './encoding.js';
import { loadMorsel, type Morsels } from './morsels.js';
import type { Fault, Rows, TextFormat, TextSource } from './syntax.js';

export interface TextScan<Layout> {
  readonly source: TextSource<Layout>;
  readonly columns: readonly RequestedColumn[];
}

export interface TextSplit<Layout> extends Split {
  readonly scan: TextScan<Layout>;
  readonly morsels: Morsels;
  readonly index: number;
}

const LONGEST_SHOWN = 60;

export function* readMorsel<Layout, Raw>(
  format: TextFormat<Layout, Raw>,
  { scan, morsels, index }: TextSplit<Layout>,
  task: Task,
): Iterable<RowWindow> {
  const chunk = new Chunk(scan.source.file, task.account);
  try {
    loadMorsel(chunk, morsels, index, format.rowFinder(scan.source.layout));
    yield* new ChunkReader(format, scan, chunk, task).windows();
  } finally {
    chunk.free();
  }
}

export function malformedRow({ at, message, hint }: Fault, chunk: Chunk): TsqlError {
  const leniency = "To read on past such rows, set the option mode to 'DROPMALFORMED' or 'PERMISSIVE'.";
  return new TsqlError('MALFORMED_RECORD_IN_PARSING', {
    message,
    hint: hint ? `${hint} ${leniency}` : leniency,
    ...chunk.placeOf(at),
  });
}

interface ColumnReader<Raw> {
  readonly field: number;
  readonly column: TextColumn;
  readonly convert: CellConverter;
  readonly read: ValueReader<Raw>;
}

/** The rows in hand, and those of them that have proved malformed so far. */
interface Window<Raw> {
  readonly rows: Rows<Raw>;
  readonly malformed: Set<number>;
}

export class ChunkReader<Layout, Raw> {
  private readonly source: TextSource<Layout>;
  private readonly readers: readonly ColumnReader<Raw>[];

  constructor(
    private readonly format: TextFormat<Layout, Raw>,
    { source, columns }: TextScan<Layout>,
    private readonly chunk: Chunk,
    private readonly task: Task,
  ) {
    this.source = source;
    this.readers = columns.map(({ field, type }) => {
      const column = { ...source.columns[field], type };
      // The first value in a column that the sample left empty may show it to be anything.
      const isUnseen = source.sampled && source.columns[field].type.kind === 'void';
      const convert = cellConverter(isUnseen ? source.columns[field] : column, source.spelling);
      return { field, column, convert, read: isUnseen ? () => MISFIT : format.reader(source, column) };
    });
  }

  *windows(): Iterable<RowWindow> {
    const { source, chunk } = this;
    const invalid = chunk.findInvalidByte();
    if (invalid !== undefined) throw source.sampled ? this.widened() : notInEncoding('UTF-8', chunk.placeOf(invalid));
    const fields = this.readers.map(({ field }) => field).filter((field) => field !== source.corruptField);
    const isEager = source.mode === 'DROPMALFORMED' || fields.length < this.readers.length;
    for (const rows of this.format.cut(source, chunk, fields, this.task)) {
      if (source.sampled && rows.strangers?.length) throw this.widened();
      const window = { rows, malformed: new Set<number>() };
      for (const [row, fault] of rows.faults) this.reject(window, row, () => fault);
      yield isEager ? this.eager(window) : this.lazy(window);
    }
  }

  private lazy(window: Window<Raw>): RowWindow {
    return {
      length: window.rows.length,
      column: (position, selection) => this.vector(window, this.readers[position], selection),
    };
  }

  /** Which rows are malformed is known only once every column has been converted. */
  private eager(window: Window<Raw>): RowWindow {
    const { rows, malformed } = window;
    const { scratch } = this.task;
    const converted = this.readers.map((reader) =>
      reader.field === this.source.corruptField ? undefined : this.vector(window, reader),
    );
    const texts = (): Value[] =>
      Array.from({ length: rows.length }, (_, i) => (malformed.has(i) ? rows.text(i) : null));
    const vectors = converted.map((vector) => vector ?? vectorOf(STRING, texts(), scratch));
    const keep = scratch.allocateFilled(rows.length, 1);
    if (this.source.mode === 'DROPMALFORMED') for (const row of malformed) bytes[keep + row] = 0;
    const kept = rowsWhereSet(keep, rows.length, scratch);
    return {
      length: kept.count,
      column: (position, selection) =>
        selectVector(vectors[position], selection ? composeRows(kept.rows, selection, scratch) : kept, scratch),
    };
  }

  private vector(window: Window<Raw>, reader: ColumnReader<Raw>, selection?: Selection): FlatVector {
    const { scratch } = this.task;
    const { type } = reader.column;
    const length = selection?.count ?? window.rows.length;
    const cells = this.select(window.rows.cells(reader.field, reader.column, selection), selection);
    const { data, validity, declined } = reader.convert(cells, length, scratch);
    const slots = uint32.subarray(declined.rows / 4, declined.rows / 4 + declined.count);
    const valueAt = (slot: number): Value =>
      this.value(window, reader, selection ? uint32[selection.rows / 4 + slot] : slot);

    const converted = kernels.countSet(validity, length);
    if (converted === length && length > 0) return flatVector(type, length, data);
    if (converted === 0) {
      const values = new Array<Value>(length).fill(null);
      for (const slot of slots) values[slot] = valueAt(slot);
      return vectorOf(type, values, scratch);
    }
    const vector = flatVector(type, length, data, validity);
    patch(vector, slots, vectorOf(type, Array.from(slots, valueAt), scratch));
    return vector;
  }

  private select(cells: Address, selection: Selection | undefined): Address {
    if (!selection) return cells;
    const selected = this.task.scratch.allocate(CELL_BYTES * selection.count);
    kernels.gather(CELL_BYTES, cells, selection.rows, selection.count, selected);
    return selected;
  }

  private value(window: Window<Raw>, { field, column, read }: ColumnReader<Raw>, row: number): Value {
    const isDropped = this.source.mode === 'DROPMALFORMED' && window.malformed.has(row);
    const raw = isDropped ? null : window.rows.raw(field, row);
    if (raw === null) return null;
    const value = read(raw);
    if (!(value instanceof Misfit)) return value;
    const { sampled, spelling, columns } = this.source;
    if (spelling.rules === 'exact' && (sampled || !sameType(column.type, columns[field].type))) throw this.widened();
    this.reject(window, row, () => {
      const shown = this.format.show(raw);
      const short = shown.length > LONGEST_SHOWN ? `${shown.slice(0, LONGEST_SHOWN)}…` : shown;
      return {
        at: window.rows.addressOf(field, row),
        message: `Column ${quoteName(column.name)} is ${formatType(column.type)}, which cannot hold ${short}.`,
        hint: 'Give it another type with the option schema.',
      };
    });
    return value.partial;
  }

  private reject({ malformed }: Window<Raw>, row: number, fault: () => Fault): void {
    const { mode, file } = this.source;
    if (mode === 'FAILFAST') throw malformedRow(fault(), this.chunk);
    if (malformed.has(row)) return;
    malformed.add(row);
    const fate = mode === 'DROPMALFORMED' ? 'were dropped' : 'were kept, with NULL for what could not be read';
    this.task.warn(`Malformed rows of ${file.name} ${fate}.`, 1);
  }

  private widened(): TsqlError {
    const message = 'The file has values that the types found in its first rows cannot hold.';
    return new TsqlError(TYPE_WIDENED, { message, file: this.source.file.name });
  }
}

/** Copies each row of `values` to its slot of `vector`. */
function patch(vector: FlatVector, slots: Uint32Array, values: FlatVector): void {
  const width = widthOf(vector.type);
  slots.forEach((slot, i) => {
    kernels.copyBytes(values.data + i * width, width, vector.data + slot * width);
    bytes[vector.validity + slot] = values.validity === ALL_VALID ? 1 : bytes[values.validity + i];
  });
}
