/** Brings a query's rows from Spark, no faster than they are used. */
import { ArrowImporter, type LoadBytes } from '../../exec/formats/arrow/decode/importer.js';
import { streamContents, type StoredBuffer } from '../../exec/formats/arrow/decode/messages.js';
import { sqlFieldOf } from '../../exec/formats/arrow/decode/sql-type.js';
import { damaged } from '../../exec/formats/codecs/damage.js';
import { StoredRows } from '../../exec/formats/memory/stored-rows.js';
import { bytes } from '../../exec/memory/heap.js';
import { withLocalTask } from '../../exec/task.js';
import { rowReader } from '../../exec/vector/values.js';
import { TsqlError } from '../../planner/errors.js';
import type { Settings } from '../../planner/settings.js';
import { sameType, structType, type Field, type Value } from '../../planner/types.js';
import type { Relation } from './connect/messages.js';
import { fieldsOf } from './connect/types.js';
import type { Link } from './link.js';

interface Expected {
  /** What the analysis gave, if there was one. */
  readonly fields?: readonly Field[];
  /** Each portion but the last is at least this large. */
  readonly portionBytes?: number;
}

export async function* download(query: Relation, link: Link, expected: Expected = {}): AsyncIterable<StoredRows> {
  let portion = new StoredRows([]);
  for await (const { schema, batch } of link.execute({ query })) {
    if (schema) portion = new StoredRows(asExpected(fieldsOf(schema), expected));
    if (!batch) continue;
    appendStream(portion, batch.data, link.context.settings);
    if (portion.byteLength < (expected.portionBytes ?? 0)) continue;
    yield portion;
    portion = new StoredRows(portion.fields);
  }
  if (portion.rowCount > 0) yield portion;
}

/** For small results. */
export async function valuesOf(query: Relation, link: Link): Promise<Value[][]> {
  const portions: Value[][][] = [];
  for await (const portion of download(query, link)) portions.push(valuesIn(portion, link.context.settings));
  return portions.flat();
}

export function valuesIn(stored: StoredRows, settings: Settings): Value[][] {
  const rows: Value[][] = [];
  withLocalTask(settings, ({ scratch }) => {
    for (const { length, columns } of stored.batches(scratch)) {
      const readers = columns.map(rowReader);
      for (let row = 0; row < length; row++) rows.push(readers.map((read) => read(row)));
    }
  });
  return rows;
}

export function rowsOfStream(stream: Buffer, settings: Settings): StoredRows {
  const rows = new StoredRows(streamContents(stream).fields.map(sqlFieldOf));
  appendStream(rows, stream, settings);
  return rows;
}

function asExpected(actual: readonly Field[], { fields = actual }: Expected): readonly Field[] {
  if (sameType(structType(actual), structType(fields))) return fields;
  throw new TsqlError('CANNOT_MERGE_SCHEMAS', {
    message: "A table's columns changed on the cluster just as the query began.",
    hint: 'Run it again.',
  });
}

/** The types are those of `rows`, since Arrow's say less. */
function appendStream(rows: StoredRows, stream: Buffer, settings: Settings): void {
  const { fields, batches } = streamContents(stream);
  const load: LoadBytes<StoredBuffer> = (buffer, start, length, arena) => {
    if (length > 0 && (buffer.codec || start + length > buffer.length)) throw damaged('a buffer is too short');
    const address = arena.allocate(length);
    bytes.set(stream.subarray(buffer.start + start, buffer.start + start + length), address);
    return address;
  };
  withLocalTask(settings, ({ scratch, arena }) => {
    const importer = new ArrowImporter(load, scratch, arena, 'computed');
    for (const { rows: length, columns: arrays } of batches) {
      const columns = arrays.map((array, i) =>
        importer.vector({ field: fields[i], type: rows.fields[i].type, array, start: 0, length }),
      );
      rows.append({ length, columns }, scratch);
    }
  });
}
