/** Results for people to read: a table for the terminal, and Markdown. */
import { rowReader } from '../../exec/vector/values.js';
import type { Batch } from '../../exec/vector/vector.js';
import type { Settings } from '../../planner/settings.js';
import { isNumeric, type Field } from '../../planner/types.js';
import { counted, grouped } from '../../planner/wording.js';
import type { Execution, Rows, Runnable } from '../execution.js';
import { showCell } from '../result/show.js';
import { drawTable } from './draw-table.js';
import { escapeControlsInLines, escapeMarkdown } from './printable.js';

function cellsOf({ columns, length }: Batch, settings: Settings, limit = Infinity): string[][] {
  const cells = columns.map((column) => {
    const [read, show] = [rowReader(column), showCell(column.type, settings)];
    return (row: number) => show(read(row)) ?? 'NULL';
  });
  return Array.from({ length: Math.min(length, limit) }, (_, row) => cells.map((cell) => cell(row)));
}

interface Room {
  readonly rows: number;
  readonly width: number;
}

/** The first rows, and how many there are. The rest are counted and dropped. */
export async function* tableOf(rows: Rows, room: Room, execution: Execution): AsyncIterable<Uint8Array> {
  const text = await execution.use(rows, async (query) => {
    const shown: string[][] = [];
    let count = 0;
    for await (const { batch } of query.batches()) {
      if (shown.length < room.rows)
        for (const row of cellsOf(batch, execution.settings, room.rows - count)) shown.push(row);
      count += batch.length;
    }
    // The lines of an EXPLAIN would be unreadable in a cell.
    if (
      count === 1 &&
      query.fields.length === 1 &&
      query.fields[0].name === 'plan' &&
      shown[0]?.[0].startsWith('== ')
    ) {
      return escapeControlsInLines(shown[0][0]);
    }
    const columns = query.fields.map(({ name, type }) => ({ name, isNumber: isNumeric(type) }));
    const { text, shownColumns } = await drawTable(columns, shown, room.width);
    const footer = [tally(count, shown.length, 'row')];
    if (shownColumns < columns.length) footer.push(tally(columns.length, shownColumns, 'column'));
    return `${text}${footer.join('; ')}\n`;
  });
  yield Buffer.from(text);
}

function tally(count: number, shown: number, noun: string): string {
  return counted(count, noun) + (shown < count ? `, the first ${grouped(shown)} shown` : '');
}

export function markdownOf(rows: Rows, execution: Execution): AsyncIterable<Uint8Array> {
  const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |\n`;
  const heading = (fields: readonly Field[]): string =>
    line(fields.map(({ name }) => escapeMarkdown(name))) +
    line(fields.map(({ type }) => (isNumeric(type) ? '---:' : '---')));
  async function* lines(query: Runnable): AsyncIterable<Uint8Array> {
    let lead = heading(query.fields);
    for await (const { batch } of query.batches()) {
      const body = cellsOf(batch, execution.settings).map((cells) => line(cells.map(escapeMarkdown)));
      yield Buffer.from(lead + body.join(''));
      lead = '';
    }
    yield Buffer.from(lead);
  }
  return execution.stream(rows, lines, (chunk) => chunk.length);
}
