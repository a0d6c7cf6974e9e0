/** Working out a CSV file's shape: its dialect, its columns' names and where its rows begin. */
import { TsqlError } from '../../../planner/errors.js';
import type { InputFile, OpenContext } from '../format.js';
import { readBytes } from '../text/chunk.js';
import type { DecodedFile } from '../text/encoding.js';
import { MAX_ROW_BYTES, rowTooLong } from '../text/limits.js';
import { flagOption, invalidOption } from '../text/options.js';
import { RFC_4180, SPARK_DIALECT, type Dialect } from './dialect.js';
import { columnNames, positionalName, sparkColumnNames, startsWithHeader, usualWidth } from './header.js';
import { readHead, sampleRows, sniff } from './sniff.js';

export interface TableStart {
  readonly dialect: Dialect;
  readonly hasHeader: boolean;
  readonly names: readonly string[];
  /** The empty fields that follow the named ones in most rows. */
  readonly spare: number;
  readonly firstRow: number;
  /** The lines above the table. */
  readonly skippedLines: number;
}

export function sparkTableStart(decoded: DecodedFile, stated: Partial<Dialect>, context: OpenContext): TableStart {
  const dialect = { ...SPARK_DIALECT, ...stated };
  const skippedLines = skipRowsOption(context) ?? 0;
  const head = readHead(decoded.file, afterLines(decoded, skippedLines), dialect);
  const [first] = sampleRows(head, dialect, 1);
  const hasHeader = flagOption(context.options, 'header') ?? false;
  const fields = first?.fields ?? [];
  const names = hasHeader ? sparkColumnNames(fields) : fields.map((_, i) => positionalName(i));
  const firstRow = head.offset + (hasHeader && first ? first.next : 0);
  return { dialect, hasHeader, names, spare: 0, firstRow, skippedLines };
}

export function detectTableStart(decoded: DecodedFile, stated: Partial<Dialect>, context: OpenContext): TableStart {
  const { file } = decoded;
  const fallback = /\.(tsv|tab)(\.\w+)?$/i.test(file.name) ? '\t' : ',';
  const hint = /^"?sep=([^\r\n"])"?[,;\t]*[\r\n]/i.exec(readBytes(file, decoded.start, 256).toString());
  const skipRows = skipRowsOption(context);
  const statedHeader = flagOption(context.options, 'header');
  const known = hint ? { separator: hint[1], ...stated } : stated;
  const skipped = skipRows ?? (hint ? 1 : 0);
  const head = readHead(file, afterLines(decoded, skipped), { ...RFC_4180, separator: fallback, ...known });
  const mayHaveTitles = skipRows === undefined && statedHeader !== false;
  const { dialect, titleRows, rows } = sniff(head, { stated: known, fallback, mayHaveTitles });
  const [first] = rows;
  if (!first) return { dialect, hasHeader: false, names: [], spare: 0, firstRow: file.size, skippedLines: skipped };

  const linesAbove = head.text.toString('latin1', 0, first.starts[0]).split(/\r\n|\r|\n/).length - 1;
  const skippedLines = skipped + (titleRows.length > 0 ? linesAbove : 0);
  if (titleRows.length > 0) {
    const where = `Line ${skippedLines + 1} of ${file.name} was taken for the header, and the lines above it for titles.`;
    context.warn(`${where} If that is wrong, set the option skipRows.`);
  }
  const hasHeader = statedHeader ?? (titleRows.length > 0 || startsWithHeader(rows));
  if (hasHeader && first.flaw) throw flawedHeader(file, skipped + linesAbove + 1);
  let width = first.fields.length;
  // A last column without name or values comes from separators at the ends of lines.
  while (hasHeader && width > 1 && rows.every(({ fields }) => !fields[width - 1]?.trim())) width--;
  return {
    dialect,
    hasHeader,
    names: hasHeader ? columnNames(first.fields.slice(0, width)) : first.fields.map((_, i) => positionalName(i)),
    spare: Math.max(0, usualWidth(rows.slice(1)) - width),
    firstRow: head.offset + (hasHeader ? first.next : 0),
    skippedLines,
  };
}

function flawedHeader(file: InputFile, line: number): TsqlError {
  return new TsqlError('MALFORMED_RECORD_IN_PARSING', {
    message: 'The header has a quote that is never closed, or text after a closing quote.',
    hint: 'Correct it, or set the options sep, quote or skipRows.',
    file: file.name,
    line,
  });
}

function skipRowsOption({ options }: OpenContext): number | undefined {
  const text = options.get('skiprows');
  if (text !== undefined && !/^\d{1,6}$/.test(text)) throw invalidOption(options, 'skipRows', 'a number of lines');
  return text === undefined ? undefined : Number(text);
}

function afterLines({ file, start }: DecodedFile, count: number): number {
  for (let length = 2 ** 12; count > 0; length *= 8) {
    const text = readBytes(file, start, Math.min(length, MAX_ROW_BYTES)).toString('latin1');
    const lineEnds = text.matchAll(/\r\n|\n|\r(?!$)/g);
    let passed = 0;
    for (const { index, 0: lineEnd } of lineEnds) if (++passed === count) return start + index + lineEnd.length;
    if (start + text.length >= file.size) return file.size;
    if (length > MAX_ROW_BYTES) throw rowTooLong({ file: file.name });
  }
  return start;
}
