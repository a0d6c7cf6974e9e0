/** Estimates for the planner, from the first and the last rows of a file. */
import { TsqlError } from '../../../planner/errors.js';
import type { Settings } from '../../../planner/settings.js';
import type { ColumnStatistics, TableStatistics } from '../../../planner/table.js';
import { isInteger, isNested, type DataType, type Value } from '../../../planner/types.js';
import { withLocalTask, type Task } from '../../task.js';
import { widthOf } from '../../vector/storage.js';
import { readValues } from '../../vector/values.js';
import { Chunk } from './chunk.js';
import { lineStartFrom, loadRows } from './morsels.js';
import { ChunkReader } from './scan.js';
import type { TextFormat, TextSource } from './syntax.js';

const HEAD_BYTES = 2 ** 16;
const TAIL_BYTES = 2 ** 12;

/** A column is sampled when the planner first asks about it. */
export function textStatistics<Layout, Raw>(
  format: TextFormat<Layout, Raw>,
  source: TextSource<Layout>,
  rows: number,
  settings: Settings,
): TableStatistics {
  const known = new Map<number, ColumnStatistics>();
  function column(field: number): ColumnStatistics {
    const type = source.columns[field]?.type;
    if (type?.kind === 'void') return { nullFraction: 1 };
    if (type === undefined || type.kind === 'binary' || isNested(type)) return {};
    try {
      return summarize(
        withLocalTask(settings, (task) => sampleColumn(format, source, field, task)),
        type,
        rows,
      );
    } catch (error) {
      // The scan will report it, if it comes that far.
      if (error instanceof TsqlError) return {};
      throw error;
    }
  }
  return { rows, column: (field) => known.get(field) ?? known.set(field, column(field)).get(field)! };
}

function sampleColumn<Layout, Raw>(
  format: TextFormat<Layout, Raw>,
  source: TextSource<Layout>,
  field: number,
  task: Task,
): Value[] {
  const { file, firstRow } = source;
  const chunk = task.own(new Chunk(file, task.account));
  const lenient: TextSource<Layout> = { ...source, sampled: false, mode: 'DROPMALFORMED' };
  const scan = { source: lenient, columns: [{ field, type: source.columns[field].type }] };
  const read = (): Value[] =>
    Array.from(new ChunkReader(format, scan, chunk, task).windows(), (window) => readValues(window.column(0))).flat();

  loadRows(chunk, firstRow, firstRow + HEAD_BYTES, format.rowFinder(source.layout));
  const head = read();
  if (file.size - TAIL_BYTES <= firstRow + chunk.length) return head;
  // The end gives a sorted column its range. A line there may not start a row, which only makes the estimate worse.
  loadRows(chunk, lineStartFrom(chunk, file.size - TAIL_BYTES), file.size);
  return head.concat(read());
}

function summarize(sample: readonly Value[], type: DataType, rows: number): ColumnStatistics {
  const values = sample.filter((value) => value !== null) as (number | bigint | string | boolean)[];
  if (values.length === 0) return {};
  const nullFraction = 1 - values.length / sample.length;
  const distinct = estimateDistinct(values, Math.max(values.length, rows * (1 - nullFraction)));
  if (type.kind === 'string') {
    const length = values.reduce<number>((total, value) => total + (value as string).length, 0) / values.length;
    return { nullFraction, distinct, width: widthOf(type) + (length > 12 ? length : 0) };
  }
  const min = values.reduce((a, b) => (b < a ? b : a));
  const max = values.reduce((a, b) => (b > a ? b : a));
  const room = isInteger(type) || type.kind === 'date' ? Number(max) - Number(min) + 1 : Infinity;
  return { nullFraction, distinct: Math.min(distinct, room), width: widthOf(type), min, max };
}

function estimateDistinct(values: readonly Value[], total: number): number {
  const counts = new Map<Value, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  // When equal values lie together, the rest of the file brings new ones at the same rate.
  const runs = values.filter((value, i) => value !== values[i - 1]).length;
  if (runs === counts.size && runs > 2) return Math.round((runs * total) / values.length);
  // Else by how many were seen once and twice (Chao's estimator).
  const seen = (times: number): number => [...counts.values()].filter((count) => count === times).length;
  return Math.round(Math.min(total, counts.size + (seen(1) * (seen(1) - 1)) / (2 * (seen(2) + 1))));
}
