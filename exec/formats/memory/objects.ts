/** Makes stored rows of an array of objects. */
import { quoteName, TsqlError } from '../../../planner/errors.js';
import type { Settings } from '../../../planner/settings.js';
import type { Field, Value } from '../../../planner/types.js';
import { withLocalTask } from '../../task.js';
import { vectorOf } from '../../vector/values.js';
import { fieldOf, fromJs, isRecord } from './from-js.js';
import { TypeEvidence } from './infer-type.js';
import { StoredRows } from './stored-rows.js';

const CHUNK_ROWS = 8192;

export interface ObjectOptions {
  readonly schema?: readonly Field[];
  readonly settings: Settings;
  readonly warn: (message: string) => void;
}

export function storeObjects(objects: readonly unknown[], { schema, settings, warn }: ObjectOptions): StoredRows {
  const records = checkRecords(objects);
  const stored = new StoredRows(schema ?? inferFields(records, warn));
  const readers = stored.fields.map((field) => columnReader(records, field, settings));
  withLocalTask(settings, ({ scratch }) => {
    for (let start = 0; start < records.length; start += CHUNK_ROWS) {
      const length = Math.min(CHUNK_ROWS, records.length - start);
      const columns = readers.map((read, i) => vectorOf(stored.fields[i].type, read(start, length), scratch));
      stored.append({ length, columns }, scratch);
      scratch.release();
    }
  });
  return stored;
}

function checkRecords(objects: readonly unknown[]): readonly object[] {
  const stray = objects.findIndex((row) => !isRecord(row));
  if (stray < 0) return objects as readonly object[];
  throw new TsqlError('INVALID_INPUT_VALUE', {
    message: `The row at index ${stray} is not an object.`,
    hint: 'Give rows such as { id: 1 }.',
  });
}

function inferFields(records: readonly object[], warn: ObjectOptions['warn']): Field[] {
  const evidence = new TypeEvidence('');
  for (const record of records) evidence.addFields(record);
  return evidence.fieldTypes(warn);
}

function columnReader(
  records: readonly object[],
  { name, type }: Field,
  settings: Settings,
): (start: number, length: number) => Value[] {
  const convert = fromJs(type, settings);
  return (start, length) => {
    const values = new Array<Value>(length);
    let row = 0;
    try {
      for (; row < length; row++) values[row] = convert(fieldOf(records[start + row], name));
      return values;
    } catch (error) {
      if (!(error instanceof TsqlError)) throw error;
      const message = `In ${quoteName(name)} of the row at index ${start + row}: ${error.details.message}`;
      throw new TsqlError(error.code, { ...error.details, message });
    }
  };
}
