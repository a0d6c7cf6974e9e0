/** Results as apache-arrow's objects. They are views of IPC messages made for them, so they own their memory. */
import type * as Arrow from 'apache-arrow';
import type { Field } from '../../../planner/types.js';
import type { Arena } from '../../memory/arena.js';
import type { Batch } from '../../vector/vector.js';
import { recordBatchMessage, schemaMessage } from './encode/messages.js';

/** The caller loads the package, which is slow to import. */
export type ArrowModule = Pick<typeof Arrow, 'tableFromIPC'>;

/** The names must differ: apache-arrow gives fields of the same name the same type. */
export function toArrowTable(
  arrow: ArrowModule,
  fields: readonly Field[],
  batches: Iterable<Batch>,
  scratch: Arena,
): Arrow.Table {
  const messages = [schemaMessage(fields)];
  for (const batch of batches) messages.push(recordBatchMessage(batch, scratch).bytes);
  return arrow.tableFromIPC(messages);
}

export function toRecordBatch(
  arrow: ArrowModule,
  fields: readonly Field[],
  batch: Batch,
  scratch: Arena,
): Arrow.RecordBatch {
  return toArrowTable(arrow, fields, [batch], scratch).batches[0];
}
