/** An Arrow IPC file or stream as a table. */
import type { ColumnStatistics } from '../../../planner/table.js';
import type { DataType } from '../../../planner/types.js';
import { widthOf } from '../../vector/storage.js';
import { placedInFile } from '../codecs/damage.js';
import type { InputFile, OpenContext, ReadableTable, ScanRequest, SplitContext } from '../format.js';
import { checkOptions } from '../text/options.js';
import { readContents, type ArrowContents, type StoredArray } from './decode/messages.js';
import { sqlFieldOf } from './decode/sql-type.js';
import { OPTION_NAMES } from './model.js';
import type { ArrowSplit, Stretch } from './read.js';

/** Record batches are cut and combined into morsels of about this many rows. */
const MORSEL_ROWS = 2 ** 17;

export async function openArrow(file: InputFile, context: OpenContext): Promise<ReadableTable> {
  checkOptions(context, OPTION_NAMES);
  let contents: ArrowContents;
  try {
    contents = readContents(file);
  } catch (error) {
    throw placedInFile(error, file.name);
  }
  const { fields, batches } = contents;
  const sqlFields = fields.map(sqlFieldOf);
  const rows = batches.reduce((total, batch) => total + batch.rows, 0);
  return {
    name: file.name,
    fields: sqlFields,
    statistics: {
      rows,
      column: (field) =>
        estimate(
          sqlFields[field].type,
          batches.map(({ columns }) => columns[field]),
          rows,
        ),
    },
    split: async (request, splitting) => splitBatches(file, contents, request, splitting),
  };
}

function estimate(type: DataType, arrays: readonly StoredArray[], rows: number): ColumnStatistics {
  const stored = arrays.reduce((total, array) => total + storedBytes(array), 0);
  return { width: Math.max(widthOf(type), stored / Math.max(1, rows)) };
}

function storedBytes({ buffers, children }: StoredArray): number {
  const own = buffers.reduce((total, buffer) => total + buffer.length, 0);
  return children.reduce((total, child) => total + storedBytes(child), own);
}

function isCompressed({ buffers, children }: StoredArray): boolean {
  return buffers.some(({ codec }) => codec) || children.some(isCompressed);
}

function splitBatches(
  file: InputFile,
  { fields, batches }: ArrowContents,
  request: ScanRequest,
  { settings }: SplitContext,
): ArrowSplit[] {
  const requested = request.columns.map(({ field }) => fields[field]);
  const splits: ArrowSplit[] = [];
  let stretches: Stretch[] = [];
  let [rows, bytes] = [0, 0];
  function endSplit(): void {
    if (rows > 0) splits.push({ reader: 'arrow', bytes, file, fields: requested, stretches });
    stretches = [];
    rows = bytes = 0;
  }

  for (const batch of batches) {
    const arrays = request.columns.map(({ field }) => batch.columns[field]);
    const rowBytes = arrays.reduce((total, array) => total + storedBytes(array), 0) / batch.rows;
    // A compressed buffer can only be read whole.
    const step = arrays.some(isCompressed) ? batch.rows : MORSEL_ROWS;
    for (let start = 0; start < batch.rows; start += step) {
      const length = Math.min(step, batch.rows - start);
      stretches.push({ arrays, start, length, rowBytes });
      rows += length;
      bytes += length * rowBytes;
      if (rows >= MORSEL_ROWS || bytes >= settings.morselBytes) endSplit();
    }
  }
  endSplit();
  return splits;
}
