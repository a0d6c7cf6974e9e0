/** What sources read with. It gives a DataFrame of the engine that the steps are built on, whichever opens the files. */
import type { DataFrame } from '../dataframe/dataframe.js';
import type { Engine } from '../engine.js';
import { emptyFrame, fieldsOf } from './columns.js';
import type { Context } from './model.js';
import { clusterFor } from './places.js';
import { schemaText } from './type-text.js';
import { writeTemporary } from './write.js';

export interface Reading {
  readonly path: string;
  /** It calls `input_file_name()`, which only the engine that opens the files can answer. */
  readonly namesFiles: boolean;
  readonly open: (engine: Engine) => Promise<DataFrame>;
}

export async function read({ path, namesFiles, open }: Reading, context: Context): Promise<DataFrame> {
  const { engine, local, phase } = context;
  const opener = clusterFor(path, context) ?? (namesFiles ? local : engine);
  const frame = await open(opener);
  if (opener === engine) return frame;
  const fields = await fieldsOf(frame);
  // Lineage builds its steps here, and needs a table of this name with these columns.
  if (engine === local) return local.register(path, [], { schema: schemaText(fields) }).table(path);
  if (phase === 'check') return emptyFrame(fields, context);
  const copy = await writeTemporary(frame, context);
  return engine.read.parquet(copy.path).toDF(copy.columns);
}
