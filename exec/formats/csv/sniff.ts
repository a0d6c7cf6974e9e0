/** Finding a file's dialect and where its table starts, by reading its first rows in each likely way. */
import type { InputFile } from '../format.js';
import { readBytes, SPACE } from '../text/chunk.js';
import { MAX_ROW_BYTES, rowTooLong } from '../text/limits.js';
import { RFC_4180, type Dialect } from './dialect.js';
import { countTitleRows, type SampleRow } from './header.js';
import { filledCount, isBlank, RecordReader } from './record.js';

/** Where two fit equally, the earlier wins: commas also occur in names and numbers. */
const SEPARATORS = ['\t', ';', ',', '|'];
const FIRST_BYTES = 2 ** 14;
const MOST_ROWS = 50;
const QUOTE = 0x22;

/** The first bytes of a file. Positions in its rows count from `offset`. */
export interface Head {
  readonly text: Buffer;
  readonly offset: number;
  readonly endsFile: boolean;
}

export interface Reading {
  readonly dialect: Dialect;
  readonly titleRows: readonly SampleRow[];
  /** From the header on. */
  readonly rows: readonly SampleRow[];
}

/** Reads enough for two whole rows, if the file has them. */
export function readHead(file: InputFile, offset: number, dialect: Dialect): Head {
  for (let length = FIRST_BYTES; ; length *= 8) {
    const text = readBytes(file, offset, length);
    const head = { text, offset, endsFile: offset + text.length >= file.size };
    const found = head.endsFile ? 2 : sampleRows(head, dialect, 2).length;
    if (found === 2 || (found === 1 && length > FIRST_BYTES)) return head;
    if (length > MAX_ROW_BYTES) throw rowTooLong({ file: file.name, line: 1 });
  }
}

/** The first whole records that are not blank. */
export function sampleRows({ text, endsFile }: Head, dialect: Dialect, most = MOST_ROWS): SampleRow[] {
  const records = new RecordReader(text, text.length, dialect);
  const rows: SampleRow[] = [];
  for (let at = 0, followsGap = false; at < text.length && rows.length < most;) {
    const record = records.read(at);
    if (record.next === text.length && !endsFile) break;
    if (!isBlank(record, text)) rows.push({ ...record, followsGap });
    followsGap = isBlank(record, text);
    at = record.next;
  }
  return rows;
}

/** Rows of bare separators are gaps too. */
function withoutEmptyRows(rows: readonly SampleRow[]): SampleRow[] {
  const isEmpty = rows.map((row) => row.fields.length > 1 && filledCount(row) === 0);
  return rows.map((row, i) => (isEmpty[i - 1] ? { ...row, followsGap: true } : row)).filter((_, i) => !isEmpty[i]);
}

export interface Clues {
  readonly stated: Partial<Dialect>;
  /** The separator of a file with one column. */
  readonly fallback: string;
  readonly mayHaveTitles: boolean;
}

export function sniff(head: Head, { stated, fallback, mayHaveTitles }: Clues): Reading {
  function readAs(guessed: Partial<Dialect>): Reading {
    const dialect = { ...RFC_4180, escape: stated.quote ?? guessed.quote ?? '"', ...guessed, ...stated };
    const rows = withoutEmptyRows(sampleRows(head, dialect));
    const titles = mayHaveTitles ? countTitleRows(rows) : 0;
    return { dialect, titleRows: rows.slice(0, titles), rows: rows.slice(titles) };
  }
  function readWith(separator: string): Reading {
    const trimStart = head.text.includes(`${separator} `) && isPadded(head, readAs({ separator, trimStart: true }));
    const readings = [readAs({ separator, trimStart })];
    if (head.text.includes('\\"')) readings.push(readAs({ separator, trimStart, escape: '\\' }));
    if (hasSingleQuotes(head, readings[0])) readings.unshift(readAs({ separator, trimStart, quote: "'" }));
    // Tab-separated files are often written with no quoting at all.
    if (separator === '\t' && head.text.includes('"')) readings.push(readAs({ separator, trimStart, quote: '' }));
    return best(readings);
  }
  if (stated.separator !== undefined) return readWith(stated.separator);
  const separators = SEPARATORS.filter((separator) => head.text.includes(separator));
  const tables = separators.map(readWith).filter(({ rows }) => rows[0]?.fields.length > 1 && !rows[0].flaw);
  return tables.length > 0 ? best(tables) : readWith(fallback);
}

/** The share of the rows that are well formed and as wide as the first. */
function regularity({ rows }: Reading): number {
  const width = rows[0]?.fields.length;
  const fits = ({ fields, flaw }: SampleRow): boolean =>
    !flaw && fields.length >= width && fields.every((field, i) => i < width || !field);
  return rows.filter(fits).length / Math.max(1, rows.length);
}

function best(readings: readonly Reading[]): Reading {
  const score = (reading: Reading): number => regularity(reading) - reading.titleRows.length / 1e6;
  return readings.reduce((leader, reading) => (score(reading) > score(leader) ? reading : leader));
}

/** Whether the header and the rows have a space after every separator. */
function isPadded({ text }: Head, { rows }: Reading): boolean {
  const isSpaced = (row: SampleRow): boolean =>
    row.starts.every((start, i) => i === 0 || text[start] === SPACE || text[start] === QUOTE || row.fields[i] === null);
  return (
    rows.length > 0 &&
    rows[0].starts.some((start, i) => i > 0 && text[start] === SPACE && rows[0].fields[i]) &&
    rows.every(isSpaced)
  );
}

/** An apostrophe may start a word, so single quotes must be in the header, in every row, or round a separator. */
function hasSingleQuotes({ text }: Head, { rows }: Reading): boolean {
  if (!text.includes("'") || rows.some(({ starts }) => starts.some((start) => text[start] === QUOTE))) return false;
  const opens = (field: string | null): boolean => field?.startsWith("'") ?? false;
  const closes = (field: string | null): boolean => field?.endsWith("'") ?? false;
  const quoted = rows.filter(({ fields }) => fields.some(opens) && fields.some(closes));
  const holdsSeparator = quoted.some(({ fields }) => fields.some((field) => opens(field) && !closes(field)));
  return holdsSeparator || quoted.includes(rows[0]) || quoted.length >= Math.max(2, rows.length - 1);
}
