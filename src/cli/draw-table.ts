/** Draws a table that fits the terminal. */
import { escapeControls, widthFunction } from './printable.js';

export interface DrawnColumn {
  readonly name: string;
  /** Numbers are set to the right, and never cut. */
  readonly isNumber?: boolean;
}

export interface DrawnTable {
  readonly text: string;
  /** Those that did not fit are left off at the right. */
  readonly shownColumns: number;
}

/** To keep every column, text is cut down to this width. */
const LEAST_CUT_WIDTH = 12;
/** If columns must go anyway, those that stay may be this wide, which a timestamp needs. */
const ROOMY_WIDTH = 26;
const BORDER_WIDTH = 3;
const MORE = '…';

type Measure = (text: string) => number;

/** The width of a column, when text is cut at `cap`. */
type WidthAt = (cap: number) => number;

export async function drawTable(
  columns: readonly DrawnColumn[],
  rows: readonly (readonly string[])[],
  room: number,
): Promise<DrawnTable> {
  const lines = [columns.map((column) => column.name), ...rows].map((cells) => cells.map(escapeControls));
  const measure = await widthFunction(lines.flat());
  const widthsAt = columns.map(({ isNumber }, i): WidthAt => {
    const ofName = measure(lines[0][i]);
    const ofValues = lines.slice(1).reduce((widest, cells) => Math.max(widest, measure(cells[i])), 0);
    return (cap) => Math.max(Math.min(ofName, cap), isNumber ? ofValues : Math.min(ofValues, cap));
  });
  const kept = fitted(widthsAt, room);
  const widths = kept.length < columns.length ? [...kept, MORE.length] : kept;

  const rule = (left: string, middle: string, right: string): string =>
    `${left}${widths.map((width) => '─'.repeat(width + 2)).join(middle)}${right}\n`;
  const cell = (text: string, i: number): string => {
    if (i === kept.length) return MORE;
    const shown = cut(text, widths[i], measure);
    const padding = ' '.repeat(widths[i] - shown.width);
    return columns[i].isNumber ? padding + shown.text : shown.text + padding;
  };
  const [header, ...body] = lines.map((cells) => `│ ${cells.slice(0, widths.length).map(cell).join(' │ ')} │\n`);
  const text = rule('┌', '┬', '┐') + header + rule('├', '┼', '┤') + body.join('') + rule('└', '┴', '┘');
  return { text, shownColumns: kept.length };
}

/** The widths of the columns that stay. */
function fitted(columns: readonly WidthAt[], room: number): number[] {
  if (totalWidth(columns, LEAST_CUT_WIDTH) <= room || columns.length <= 1) return narrowed(columns, room);
  const roomLeft = room - MORE.length - BORDER_WIDTH;
  let count = 1;
  while (totalWidth(columns.slice(0, count + 1), ROOMY_WIDTH) <= roomLeft) count++;
  return narrowed(columns.slice(0, count), roomLeft);
}

/** Cuts the widest text until the columns fit. */
function narrowed(columns: readonly WidthAt[], room: number): number[] {
  let cap = room;
  while (cap > MORE.length && totalWidth(columns, cap) > room) cap--;
  return columns.map((widthAt) => widthAt(Math.max(cap, MORE.length)));
}

function totalWidth(columns: readonly WidthAt[], cap: number): number {
  return columns.reduce((sum, widthAt) => sum + widthAt(cap) + BORDER_WIDTH, 1);
}

function cut(text: string, width: number, measure: Measure): { text: string; width: number } {
  if (measure(text) <= width) return { text, width: measure(text) };
  let kept = '';
  for (const character of text) {
    if (measure(kept + character) >= width) break;
    kept += character;
  }
  return { text: kept + MORE, width: measure(kept) + MORE.length };
}
