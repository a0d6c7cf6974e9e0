/** Cutting CSV into rows and cells. The scanner takes the regular rows, and the record reader each of the others. */
import { bytes, kernels, uint32, type Address } from '../../memory/heap.js';
import type { Task } from '../../task.js';
import type { Selection } from '../../vector/vector.js';
import type { ReadSplit } from '../format.js';
import { CELL_BYTES, cellLength, cellStart, cellText, DECLINED_CELL, NULL_CELL, writeCell } from '../text/cells.js';
import type { Chunk } from '../text/chunk.js';
import type { TextColumn } from '../text/column.js';
import { readMorsel, type TextSplit } from '../text/scan.js';
import { windowRows, type Fault, type Rows, type TextFormat, type TextSource } from '../text/syntax.js';
import { isScannable, type Dialect } from './dialect.js';
import { fieldReader } from './field.js';
import { byteOf, isBlank, RecordReader, type CsvRecord } from './record.js';
import { findRowStart } from './row-start.js';

export interface CsvLayout {
  readonly dialect: Dialect;
  /** The fields of a row that are columns. */
  readonly width: number;
  /** The empty fields that usually follow them, from separators at the end of the line. */
  readonly spare: number;
  readonly nullValue?: string;
  readonly emptyValue?: string;
  /** Whether rows of separators alone are left out. */
  readonly skipEmptyRows: boolean;
}

type CsvSource = TextSource<CsvLayout>;

/** The scanner writes past the last row. */
const SPARE_ENDS = 80;

export const csvFormat: TextFormat<CsvLayout, string> = {
  name: 'csv',
  rowFinder: ({ dialect }) =>
    dialect.multiLine && dialect.quote !== '' ? (chunk, target) => findRowStart(dialect, chunk, target) : undefined,
  *cut(source, chunk, _fields, task) {
    for (let at = chunk.start; at < chunk.end;) {
      const rows = new CsvRows(source, chunk, task);
      at = rows.fill(at);
      if (rows.length > 0) yield rows;
    }
  },
  reader: ({ spelling }, column) => fieldReader(column, spelling),
  show: (text) => `'${text}'`,
};

export const readCsv: ReadSplit<TextSplit<CsvLayout>> = (split, task) => readMorsel(csvFormat, split, task);

/** The value of a field, after the options for NULL and the empty string. */
export function fieldValue(field: string | null, { nullValue, emptyValue }: Partial<CsvLayout>): string | null {
  const text = field === '' ? (emptyValue ?? '') : field;
  return text === nullValue ? null : text;
}

class CsvRows implements Rows<string> {
  length = 0;
  readonly faults = new Map<number, Fault>();
  private readonly layout: CsvLayout;
  private readonly fieldsPerRow: number;
  private readonly capacity: number;
  /** The addresses of the rows and of their fields' ends, which `scanCsvRows` finds. */
  private readonly starts: Address;
  private readonly ends: Address;
  /** Room for the fields that lose doubled quotes. */
  private unquoted: Address = 0;
  private readonly oddRows = new Map<number, CsvRecord>();
  private readonly cut = new Map<number, Address>();

  constructor(
    private readonly source: CsvSource,
    private readonly chunk: Chunk,
    private readonly task: Task,
  ) {
    this.layout = source.layout;
    this.fieldsPerRow = this.layout.width + this.layout.spare;
    this.capacity = Math.min(windowRows(this.fieldsPerRow, task), chunk.length);
    this.starts = task.scratch.allocate(4 * this.capacity);
    this.ends = task.scratch.allocate(4 * (this.fieldsPerRow * this.capacity + SPARE_ENDS));
  }

  /** Takes rows from `start` on, and returns the address after them. */
  fill(start: Address): Address {
    const { chunk, layout } = this;
    const records = new RecordReader(bytes, chunk.end, layout.dialect);
    const consumed = this.task.scratch.allocate(4);
    const canScan = isScannable(layout.dialect) && layout.width > 0;
    let at = start;
    while (at < chunk.end && this.length < this.capacity) {
      if (canScan) at += this.scan(at, consumed);
      if (at >= chunk.end || this.length === this.capacity) break;
      const record = records.read(at);
      if (!this.isSkipped(record)) this.addOddRow(record);
      at = record.next;
    }
    this.unquoted = this.task.scratch.allocate(at - start);
    return at;
  }

  cells(field: number, { type }: TextColumn, wanted?: Selection): Address {
    const { dialect, nullValue, emptyValue } = this.layout;
    const { scratch } = this.task;
    const position = this.positionOf(field);
    const cells = scratch.allocate(CELL_BYTES * this.length);
    const quotedEmpty = emptyValue !== undefined || type.kind !== 'string' ? DECLINED_CELL : 0;
    // The search for nullValue reads every cell.
    const selection = nullValue ? undefined : wanted;
    this.unquoted += kernels.cutCsvCells(
      this.starts,
      this.ends,
      this.fieldsPerRow,
      position,
      selection?.rows ?? 0,
      selection?.count ?? this.length,
      byteOf(dialect.quote),
      nullValue === '' && emptyValue === undefined ? NULL_CELL : quotedEmpty,
      dialect.trimStart,
      dialect.trimEnd,
      cells,
      this.unquoted,
    );
    if (nullValue) {
      const marker = scratch.allocate(CELL_BYTES);
      writeCell(marker, 0, nullValue, scratch);
      kernels.nullifyCells(cells, this.length, cellStart(marker, 0), cellLength(marker, 0));
    }
    this.cut.set(field, cells);
    return cells;
  }

  raw(field: number, row: number): string | null {
    const record = this.oddRows.get(row);
    const text = record ? (record.fields[this.positionOf(field)] ?? null) : cellText(this.cut.get(field)!, row);
    return fieldValue(text, this.layout);
  }

  addressOf(field: number, row: number): Address {
    const position = this.positionOf(field);
    return this.oddRows.get(row)?.starts[position] ?? this.startOf(row, position);
  }

  text(row: number): string {
    const record = this.oddRows.get(row);
    const start = record?.starts[0] ?? this.startOf(row, 0);
    const end = record?.end ?? this.endOf(row, this.fieldsPerRow - 1);
    return bytes.toString('utf8', start, end);
  }

  private startOf(row: number, position: number): Address {
    return position === 0 ? uint32[this.starts / 4 + row] : this.endOf(row, position - 1) + 1;
  }

  private endOf(row: number, position: number): Address {
    return uint32[this.ends / 4 + row * this.fieldsPerRow + position];
  }

  private positionOf(field: number): number {
    const { corruptField } = this.source;
    return corruptField >= 0 && field > corruptField ? field - 1 : field;
  }

  /** Returns the bytes that it took. */
  private scan(start: Address, consumed: Address): number {
    const { dialect, spare } = this.layout;
    this.length += kernels.scanCsvRows(
      start,
      this.chunk.linesEnd - start,
      byteOf(dialect.separator),
      byteOf(dialect.quote),
      // Without an escape, any byte that UTF-8 lacks will do.
      dialect.escape === '' ? 0xff : byteOf(dialect.escape),
      byteOf(dialect.comment),
      dialect.multiLine,
      this.fieldsPerRow,
      spare,
      this.capacity - this.length,
      this.starts + 4 * this.length,
      this.ends + 4 * this.fieldsPerRow * this.length,
      consumed,
    );
    return uint32[consumed / 4];
  }

  /** In a file of one column, an empty line is the only way to write NULL. */
  private isSkipped(record: CsvRecord): boolean {
    const { fields } = record;
    const { layout, source } = this;
    if (fields.length === 0) return true;
    if (isBlank(record, bytes))
      return this.fieldsPerRow !== 1 || source.spelling.rules === 'spark' || layout.skipEmptyRows;
    if (!layout.skipEmptyRows || fields.some((field) => field !== null)) return false;
    const hint = 'To read them as NULLs, set the option skipEmptyRows to false.';
    this.task.warn(`Rows of ${source.file.name} with nothing but separators were left out. ${hint}`, 1);
    return true;
  }

  private addOddRow(record: CsvRecord): void {
    const fault = faultOf(record, this.source);
    if (fault) this.faults.set(this.length, fault);
    uint32[this.starts / 4 + this.length] = 0;
    this.oddRows.set(this.length++, record);
  }
}

/** Spark reads any quoting somehow, and objects only to the number of fields. tsql allows empty ones at the end. */
function faultOf({ fields, starts, end, flaw }: CsvRecord, { layout, spelling }: CsvSource): Fault | undefined {
  const { width, dialect } = layout;
  const isSpark = spelling.rules === 'spark';
  if (flaw && !isSpark) {
    return flaw.kind === 'unclosed'
      ? { at: flaw.at, message: 'A quote is never closed.', hint: "If quotes are plain text here, set quote to ''." }
      : {
          at: flaw.at,
          message: 'Text follows the quote that closes a field.',
          hint: 'Double each quote inside a field, or set the option escape or quote.',
        };
  }
  const extra = fields.findIndex((field, i) => i >= width && (isSpark || field));
  if (fields.length >= width && extra < 0) return undefined;
  return {
    at: extra < 0 ? end : starts[extra],
    message: `The row has ${fields.length} ${fields.length === 1 ? 'field' : 'fields'}, but the table has ${width}.`,
    hint: `A value that holds the separator ${JSON.stringify(dialect.separator)} needs quotes; the option sep sets another.`,
  };
}
