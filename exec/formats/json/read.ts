/** Cutting JSON into rows and cells. The scanner takes strict objects, and the parser each other row. */
import { TsqlError } from '../../../planner/errors.js';
import { isNumeric } from '../../../planner/types.js';
import { bytes, kernels, uint32, type Address } from '../../memory/heap.js';
import type { Task } from '../../task.js';
import type { ReadSplit } from '../format.js';
import {
  CELL_BYTES,
  cellLength,
  cellStart,
  cellText,
  DECLINED_CELL,
  NULL_CELL,
  setCell,
  writeCell,
} from '../text/cells.js';
import { SPACE, type Chunk } from '../text/chunk.js';
import type { TextColumn } from '../text/column.js';
import { readMorsel, type TextSplit } from '../text/scan.js';
import { windowRows, type Fault, type Rows, type TextFormat, type TextSource } from '../text/syntax.js';
import { jsonReader } from './convert.js';
import { JsonFlaw, parseJson, printJson, type Json, type JsonObject, type Leniency } from './parse.js';

export interface JsonLayout {
  /** One row on each line; one array of rows; or objects one after another, on as many lines as they like. */
  readonly arrangement: 'lines' | 'array' | 'documents';
  readonly leniency: Leniency;
  /** Whether every key is meant to have a column. */
  readonly closed: boolean;
}

type JsonSource = TextSource<JsonLayout>;

/** A row that the scanner did not take. A malformed one has no members. */
interface OddRow {
  readonly start: Address;
  readonly members?: JsonObject;
  readonly fault?: Fault;
}

const KEY_BYTES = 16;
const [COMMA, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT] = [0x2c, 0x5b, 0x5d, 0x7b];

export const jsonFormat: TextFormat<JsonLayout, Json> = {
  name: 'json',
  rowFinder: ({ arrangement }) =>
    arrangement === 'lines'
      ? undefined
      : (chunk, target) => kernels.skipJsonRows(chunk.start, chunk.length, target) || undefined,
  *cut(source, chunk, fields, task) {
    const cursor = new Cursor(source, chunk);
    while (!cursor.isDone) {
      const rows = new JsonRows(source, cursor, fields, task);
      rows.fill();
      if (rows.length > 0) yield rows;
    }
  },
  reader: ({ spelling }, { type }) => jsonReader(type, spelling),
  show: printJson,
};

export const readJson: ReadSplit<TextSplit<JsonLayout>> = (split, task) => readMorsel(jsonFormat, split, task);

/** A place in a chunk, and the parser's way on from there. */
class Cursor {
  at: Address;
  /** Rows that were parsed but not taken yet, last first: a line may hold a whole array. */
  readonly waiting: OddRow[] = [];
  private readonly layout: JsonLayout;

  constructor(
    { layout }: JsonSource,
    readonly chunk: Chunk,
  ) {
    this.layout = layout;
    this.at = chunk.start;
  }

  get isDone(): boolean {
    return this.at >= this.chunk.end && this.waiting.length === 0;
  }

  /** Where the text of the row at `start` ends. */
  endOfRow(start: Address): Address {
    const rest = this.chunk.end - start;
    if (this.layout.arrangement === 'lines') return start + kernels.lineLength(start, rest);
    if (bytes[start] === OPEN_OBJECT) return start + (kernels.bracketedLength(start, rest) || rest);
    return start + (kernels.skipJsonRows(start, rest, 1) || rest);
  }

  parseRow(): void {
    this.skipSpace();
    if (this.at >= this.chunk.end) return;
    const start = this.at;
    this.at = this.endOfRow(start);
    const rows = this.rowsOf(start, bytes.toString('utf8', start, this.at));
    const fault = this.layout.arrangement === 'array' && bytes[start] === OPEN_OBJECT ? this.passComma() : undefined;
    if (fault && !rows[0].fault) rows.push({ start: fault.at, fault });
    for (const row of rows.reverse()) this.waiting.push(row);
  }

  private rowsOf(start: Address, text: string): OddRow[] {
    const json = this.parse(start, text);
    if (json instanceof JsonFlaw)
      return [{ start, fault: { at: start + Buffer.byteLength(text.slice(0, json.at)), message: json.message } }];
    const objects = Array.isArray(json) && this.layout.arrangement === 'lines' ? json : [json];
    if (objects.every((object) => object instanceof Map)) return objects.map((members) => ({ start, members }));
    return [{ start, fault: { at: start, message: 'A row must be a JSON object.' } }];
  }

  private parse(start: Address, text: string): Json | JsonFlaw {
    try {
      // Text between objects is cut with the comma that follows it.
      const trailingText = this.layout.leniency.trailingText || bytes[start] !== OPEN_OBJECT;
      return parseJson(
        text,
        this.layout.arrangement === 'lines' ? this.layout.leniency : { ...this.layout.leniency, trailingText },
      );
    } catch (error) {
      throw error instanceof TsqlError
        ? new TsqlError(error.code, { ...error.details, ...this.chunk.placeOf(start) })
        : error;
    }
  }

  /** Passes what follows an element of the file's array. More arrays may follow that one. */
  private passComma(): Fault | undefined {
    if (this.accept(COMMA)) return undefined;
    while (this.accept(CLOSE_ARRAY)) {
      if (!this.accept(OPEN_ARRAY))
        return this.at < this.chunk.end || !this.chunk.endsFile ? this.fault('the end') : undefined;
      this.skipSpace();
      if (bytes[this.at] !== CLOSE_ARRAY) return undefined;
    }
    return this.fault("',' or ']'");
  }

  private fault(expected: string): Fault {
    return { at: this.at, message: `This is not valid JSON: expected ${expected}.` };
  }

  private accept(byte: number): boolean {
    this.skipSpace();
    if (this.at >= this.chunk.end || bytes[this.at] !== byte) return false;
    this.at++;
    return true;
  }

  private skipSpace(): void {
    while (this.at < this.chunk.end && bytes[this.at] <= SPACE) this.at++;
  }
}

class JsonRows implements Rows<Json> {
  length = 0;
  readonly faults = new Map<number, Fault>();
  readonly strangers: [string, Json][] = [];
  private readonly capacity: number;
  private readonly rowStarts: Address;
  /** For each field that is read, cells of its values as they are written. */
  private readonly tokens: ReadonlyMap<number, Address>;
  private readonly oddRows = new Map<number, JsonObject | undefined>();
  private names?: ReadonlySet<string>;

  constructor(
    private readonly source: JsonSource,
    private readonly cursor: Cursor,
    fields: readonly number[],
    private readonly task: Task,
  ) {
    const capacity = (this.capacity = Math.min(windowRows(fields.length, task), cursor.chunk.length));
    this.rowStarts = task.scratch.allocate(4 * capacity);
    this.tokens = new Map(fields.map((field) => [field, task.scratch.allocate(CELL_BYTES * capacity)]));
    for (const cells of this.tokens.values()) kernels.markCells(cells, capacity, NULL_CELL);
  }

  fill(): void {
    const { cursor, source } = this;
    const { arrangement, closed } = source.layout;
    const keys = this.keyTable();
    const consumed = this.task.scratch.allocate(4);
    while (this.length < this.capacity && !cursor.isDone) {
      const waiting = cursor.waiting.pop();
      if (waiting) {
        this.addOddRow(waiting);
        continue;
      }
      this.length = kernels.scanJsonRows(
        cursor.at,
        cursor.chunk.end - cursor.at,
        arrangement !== 'lines',
        arrangement === 'array',
        keys,
        source.columns.length,
        closed,
        this.length,
        this.capacity,
        this.rowStarts,
        consumed,
      );
      cursor.at += uint32[consumed / 4];
      if (this.length === this.capacity) return;
      // The scanner may have stored some cells of the row that it gave up on.
      for (const cells of this.tokens.values()) setCell(cells, this.length, 0, NULL_CELL);
      cursor.parseRow();
    }
  }

  cells(field: number, { type }: TextColumn): Address {
    const tokens = this.tokens.get(field)!;
    if (isNumeric(type) || type.kind === 'boolean' || type.kind === 'void') return tokens;
    const unquoted = this.task.scratch.allocate(CELL_BYTES * this.length);
    kernels.unquoteJsonCells(tokens, this.length, unquoted);
    return unquoted;
  }

  raw(field: number, row: number): Json {
    if (this.oddRows.has(row)) return this.oddRows.get(row)?.get(this.source.columns[field].name) ?? null;
    // The scanner has checked it.
    return parseJson(cellText(this.tokens.get(field)!, row)) as Json;
  }

  addressOf(field: number, row: number): Address {
    const tokens = this.tokens.get(field)!;
    return cellLength(tokens, row) < 0 ? uint32[this.rowStarts / 4 + row] : cellStart(tokens, row);
  }

  text(row: number): string {
    const start = uint32[this.rowStarts / 4 + row];
    return bytes.toString('utf8', start, this.cursor.endOfRow(start));
  }

  /** As `scanJsonRows` wants it. */
  private keyTable(): Address {
    const { scratch } = this.task;
    const table = scratch.allocate(KEY_BYTES * this.source.columns.length);
    this.source.columns.forEach(({ name }, field) => {
      const key = table + KEY_BYTES * field;
      writeCell(key, 0, JSON.stringify(name), scratch);
      uint32[key / 4 + 2] = this.tokens.get(field) ?? 0;
    });
    return table;
  }

  private addOddRow({ start, members, fault }: OddRow): void {
    const row = this.length++;
    uint32[this.rowStarts / 4 + row] = start;
    this.oddRows.set(row, members);
    for (const cells of this.tokens.values()) setCell(cells, row, 0, DECLINED_CELL);
    if (fault) this.faults.set(row, fault);
    if (!members || !this.source.layout.closed) return;
    this.names ??= new Set(this.source.columns.map(({ name }) => name));
    for (const member of members) if (!this.names.has(member[0])) this.strangers.push(member);
  }
}
