/** The table that Spark's `show()` prints. */
import type { Settings } from '../../planner/settings.js';
import type { DataType, Value } from '../../planner/types.js';
import { toText, type Convert } from './to-js.js';

type List = readonly Value[];

export const SHOWN_ROWS = 20;
export const CELL_LENGTH = 20;
const LEAST_WIDTH = 3;

/** Spark counts these as two cells wide. */
const FULL_WIDTH =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe10-\ufe19\ufe30-\ufe6f\uff00-\uff60\uffe0-\uffe6]/g;

const ESCAPES = new Map([...'\n\r\t\f\b\v\x07'].map((character, i) => [character, `\\${'nrtfbva'[i]}`]));

export function escape(text: string): string {
  const hex = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return text.replace(/\p{Cc}/gu, (character) => ESCAPES.get(character) ?? hex(character));
}

function widthOf(text: string): number {
  return text.length + (text.match(FULL_WIDTH)?.length ?? 0);
}

function shorten(text: string, length: number): string {
  if (length === 0 || text.length <= length) return text;
  return length < 4 ? text.slice(0, length) : `${text.slice(0, length - 3)}...`;
}

/** Like a cast to STRING, but with bytes in hexadecimal, and NULL in capitals at any depth. */
export function showCell(type: DataType, settings: Settings): Convert<string> {
  const inner = (part: DataType): ((value: Value) => string) => {
    const show = showCell(part, settings);
    return (value) => show(value) ?? 'NULL';
  };
  const listing = (open: string, close: string, show: (item: Value, i: number) => string): Convert<string> => {
    return (items) => (items === null ? null : open + (items as List).map(show).join(', ') + close);
  };
  switch (type.kind) {
    case 'binary':
      return (value) => (value === null ? null : `[${Array.from(value as Uint8Array, hexByte).join(' ')}]`);
    case 'array':
      return listing('[', ']', inner(type.element));
    case 'map': {
      const [key, value] = [inner(type.key), inner(type.value)];
      return listing('{', '}', (pair) => `${key((pair as List)[0])} -> ${value((pair as List)[1])}`);
    }
    case 'struct': {
      const fields = type.fields.map((field) => inner(field.type));
      return listing('{', '}', (value, i) => fields[i](value));
    }
    default:
      return toText(type, settings);
  }
}

function hexByte(byte: number): string {
  return byte.toString(16).toUpperCase().padStart(2, '0');
}

/** A `cellLength` of 0 shortens nothing, and aligns to the left. */
export function showTable(
  names: readonly string[],
  rows: readonly (string | null)[][],
  { rowCount, cellLength }: { rowCount: number; cellLength: number },
): string {
  const [header, ...body] = [
    names.map(escape),
    ...rows.map((row) => row.map((cell) => shorten(escape(cell ?? 'NULL'), cellLength))),
  ];
  const widths = header.map((name, i) =>
    body.reduce((most, row) => Math.max(most, widthOf(row[i])), Math.max(LEAST_WIDTH, widthOf(name))),
  );
  const rule = `+${widths.map((width) => '-'.repeat(width)).join('+')}+\n`;
  const pad = (cell: string, i: number): string => {
    const spaces = ' '.repeat(widths[i] - widthOf(cell));
    return cellLength > 0 ? spaces + cell : cell + spaces;
  };
  const line = (cells: readonly string[]): string => `|${cells.map(pad).join('|')}|\n`;
  const footer = rowCount > rows.length ? `only showing top ${rows.length} ${rows.length === 1 ? 'row' : 'rows'}` : '';
  return rule + line(header) + rule + body.map(line).join('') + rule + footer;
}
