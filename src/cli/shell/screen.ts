/** Draws the draft, over what was drawn of it before. It wraps lines itself, so that it knows where the cursor is. */
import stringWidth from 'string-width';
import { paint } from '../colour.js';
import { escapeControls } from '../printable.js';
import { charactersOf, type Draft } from './draft.js';

const [PROMPT, NEXT_LINE, WRAPPED] = ['tsql> ', '   -> ', '      '];
const ERASE_BELOW = '\x1b[J';
const CLEAR_SCREEN = '\x1b[H\x1b[2J';
const MOST_LISTED = 60;

interface Layout {
  readonly rows: readonly string[];
  readonly cursor: { readonly row: number; readonly column: number };
}

const up = (rows: number): string => (rows > 0 ? `\x1b[${rows}A` : '');

export class Screen {
  /** The rows of the draft that are above the terminal's cursor. */
  private rowsAbove = 0;

  constructor(private readonly output: NodeJS.WriteStream) {}

  /** A draft that is taller than the terminal shows the part with the cursor: what scrolls off cannot be redrawn. */
  draw(draft: Draft): void {
    const { rows, cursor } = layOut(draft, this.width);
    const height = this.output.rows || 24;
    const first = Math.max(0, cursor.row - height + 1);
    const shown = rows.slice(first, first + height);
    const rowsAbove = cursor.row - first;
    this.overwrite(`${shown.join('\n')}${up(shown.length - 1 - rowsAbove)}\x1b[${cursor.column + 1}G`);
    this.rowsAbove = rowsAbove;
  }

  /** Leaves the whole draft on the screen, and goes on below it. */
  leave(draft: Draft, suffix = ''): void {
    this.overwrite(`${layOut(draft, this.width).rows.join('\n')}${suffix}\n`);
  }

  /** Lists words in columns. */
  list(words: readonly string[]): void {
    const shown = words.slice(0, MOST_LISTED).map(escapeControls);
    const width = Math.max(...shown.map((word) => stringWidth(word))) + 2;
    const perRow = Math.max(1, Math.floor(this.width / width));
    const cells = shown.map(
      (word, i) => word + ((i + 1) % perRow === 0 ? '\n' : ' '.repeat(width - stringWidth(word))),
    );
    const more = words.length > shown.length ? paint('dim', `and ${words.length - shown.length} more\n`) : '';
    this.output.write(`${cells.join('').trimEnd()}\n${more}`);
  }

  clear(): void {
    this.overwrite(CLEAR_SCREEN);
  }

  private get width(): number {
    return this.output.columns || 80;
  }

  private overwrite(text: string): void {
    this.output.write(`${up(this.rowsAbove)}\r${ERASE_BELOW}${text}`);
    this.rowsAbove = 0;
  }
}

function layOut({ text, cursor }: Draft, width: number): Layout {
  const rows: string[] = [];
  let place = { row: 0, column: 0 };
  let [offset, column] = [0, 0];
  function startRow(prompt: string): void {
    rows.push(paint('cyan', prompt));
    column = prompt.length;
  }
  function noteCursor(): void {
    if (offset <= cursor) place = { row: rows.length - 1, column };
  }
  for (const line of text.split('\n')) {
    startRow(offset === 0 ? PROMPT : NEXT_LINE);
    for (const character of charactersOf(line)) {
      const shown = character === '\t' ? '  ' : escapeControls(character);
      const cells = shown < '\x7f' && shown.length === 1 ? 1 : stringWidth(shown);
      // The last column is kept for the cursor.
      if (column + cells >= width) startRow(WRAPPED);
      noteCursor();
      rows[rows.length - 1] += shown;
      column += cells;
      offset += character.length;
    }
    noteCursor();
    offset++;
  }
  return { rows, cursor: place };
}
