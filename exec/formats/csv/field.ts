/** The text of one CSV field, for the types that plain text has no spelling for. */
import { isNested, type DataType } from '../../../planner/types.js';
import { jsonReader } from '../json/convert.js';
import { JsonFlaw, parseJson } from '../json/parse.js';
import { jsonPrinter } from '../json/print.js';
import { MISFIT, type ColumnForm, type Spelling, type ValueReader } from '../text/column.js';
import { valuePrinter, type Printer, type Printing } from '../text/print-value.js';
import { textReader } from '../text/read-value.js';

const hexOf = (byte: number): string => byte.toString(16).toUpperCase().padStart(2, '0');

/** With tsql's defaults, a nested value is JSON, and binary is ASCII with `\xFF` for every other byte. */
export function fieldPrinter(type: DataType, printing: Printing): Printer {
  if (printing.defaults === 'spark') {
    if (type.kind !== 'binary') return valuePrinter(type, printing);
    return (value) => `[${Array.from(value as Uint8Array, hexOf).join(' ')}]`;
  }
  if (isNested(type)) return jsonPrinter(type, { ...printing, isoTimestamps: true, omitNulls: false });
  if (type.kind !== 'binary') return valuePrinter(type, printing);
  const escape = (byte: string): string => `\\x${hexOf(byte.charCodeAt(0))}`;
  return (value) =>
    Buffer.from(value as Uint8Array)
      .toString('latin1')
      .replace(/[^ -[\]-~]/g, escape);
}

export function fieldReader(column: ColumnForm, spelling: Spelling): ValueReader<string> {
  const { type } = column;
  if (spelling.rules === 'spark' || !(isNested(type) || type.kind === 'binary')) return textReader(column, spelling);
  if (type.kind === 'binary') {
    const unescape = (_: string, hex: string): string => String.fromCharCode(parseInt(hex, 16));
    return (text) =>
      Buffer.from(
        Buffer.from(text)
          .toString('latin1')
          .replace(/\\x([\dA-F]{2})/g, unescape),
        'latin1',
      );
  }
  const read = jsonReader(type, spelling);
  return (text) => {
    const json = parseJson(text);
    return json instanceof JsonFlaw ? MISFIT : read(json);
  };
}
