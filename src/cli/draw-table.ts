/** Draws a table that fits the terminal. */
import { escapeControls, widthFunction } from './printable.js';

export interface DrawnColumn {
  readonly name: string;
  /** Numbers are set to the right, and never cut. */
  readonly isNumber?: boolean;
}

/** Text is not cut below this width, even if the table then wraps. */
const LEAST_CUT_WIDTH = 16;
const BORDER_WIDTH = 3;

type Measure = (text: string) => number;

export async function drawTable(
  columns: readonly DrawnColumn[],
  rows: readonly (readonly string[])[],
): Promise<string> {
  const lines = [columns.map((column) => column.name), ...rows].map((cells) => cells.map(escapeControls));
  const measure = await widthFunction(lines.flat());
  const natural = columns.map((_, i) => lines.reduce((widest, cells) => Math.max(widest, measure(cells[i])), 0));
  const widths = fitted(natural, columns, process.stdout.columns || Infinity);

  const rule = (left: string, middle: string, right: string): string =>
    `${left}${widths.map((width) => '─'.repeat(width + 2)).join(middle)}${right}\n`;
  const cell = (text: string, i: number): string => {
    const shown = cut(text, widths[i], measure);
    const padding = ' '.repeat(widths[i] - shown.width);
    return columns[i].isNumber ? padding + shown.text : shown.text + padding;
  };
  const [header, ...body] = lines.map((cells) => `│ ${cells.map(cell).join(' │ ')} │\n`);
  return rule('┌', '┬', '┐') + header + rule('├', '┼', '┤') + body.join('') + rule('└', '┴', '┘');
}

/** Narrows the widest text columns until the table fits. */
function fitted(natural: readonly number[], columns: readonly DrawnColumn[], room: number): readonly number[] {
  const capped = (cap: number): number[] =>
    natural.map((width, i) => (columns[i].isNumber ? width : Math.min(width, cap)));
  const total = (widths: readonly number[]): number => widths.reduce((sum, width) => sum + width + BORDER_WIDTH, 1);
  if (total(natural) <= room) return natural;
  let cap = room;
  while (cap > LEAST_CUT_WIDTH && total(capped(cap)) > room) cap--;
  return capped(cap);
}

function cut(text: string, width: number, measure: Measure): { text: string; width: number } {
  if (measure(text) <= width) return { text, width: measure(text) };
  let kept = '';
  for (const character of text) {
    if (measure(kept + character) >= width) break;
    kept += character;
  }
  return { text: `${kept}…`, width: measure(kept) + 1 };
}
