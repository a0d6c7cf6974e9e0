/** Results as Arrow. The library takes longer to load than a small query takes to run, so it is loaded on use. */
import { createRequire } from 'node:module';
import type { RecordBatch, Table } from 'apache-arrow';
import { toArrowTable, toRecordBatch } from '../../exec/formats/arrow/to-arrow.js';
import type { StoredRows } from '../../exec/formats/memory/stored-rows.js';
import { withDistinctNames } from '../../exec/formats/names.js';
import { withLocalTask } from '../../exec/task.js';
import { allNull } from '../../exec/vector/vector.js';
import type { Settings } from '../../planner/settings.js';
import type { Runnable } from '../execution.js';

type Arrow = typeof import('apache-arrow');

/** Where Node can require an ES module, this is the very copy that the application imports. */
function requireArrow(): Arrow {
  // Bundlers that emit CommonJS leave `import.meta` empty.
  const require = createRequire(import.meta.url ?? process.argv[1]);
  const commonJs = require.resolve('apache-arrow');
  return require(process.features.require_module ? commonJs.replace(/\.js$/, '.mjs') : commonJs) as Arrow;
}

export function arrowTableOf(rows: StoredRows, settings: Settings): Table {
  const fields = withDistinctNames(rows.fields);
  return withLocalTask(settings, (task) =>
    toArrowTable(requireArrow(), fields, rows.batches(task.arena), task.scratch),
  );
}

/** A result with no rows is one empty batch, which carries the schema. */
export async function* recordBatchesOf(query: Runnable, settings: Settings): AsyncIterable<RecordBatch> {
  const arrow = await import('apache-arrow');
  const fields = withDistinctNames(query.fields);
  let isEmpty = true;
  for await (const { batch, scratch } of query.batches()) {
    isEmpty = false;
    yield toRecordBatch(arrow, fields, batch, scratch);
  }
  if (!isEmpty) return;
  yield withLocalTask(settings, ({ scratch }) => {
    const columns = fields.map(({ type }) => allNull(type, 0, scratch));
    return toRecordBatch(arrow, fields, { length: 0, columns }, scratch);
  });
}
