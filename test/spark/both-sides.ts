/** A local engine and a remote one, which are asked the same. */
import { Engine, TsqlError } from 'tsql-engine';
import { REMOTE } from './server.js';

/** The tables are tiny, so compiling code and running many tasks would take all the time. */
const FOR_TINY_TABLES = {
  'spark.sql.codegen.wholeStage': 'false',
  'spark.sql.codegen.factoryMode': 'NO_CODEGEN',
  'spark.sql.leafNodeDefaultParallelism': '1',
  'spark.sql.shuffle.partitions': '1',
};

export class BothSides {
  readonly engines = [new Engine({ threads: 0 }), new Engine({ remote: REMOTE, conf: FOR_TINY_TABLES })];

  async run(sql) {
    for (const engine of this.engines) await engine.sql(sql);
  }

  /** What each side gives: columns and rows, or the class of its error. The local answer comes first. */
  answers(ask, { isOrdered = false } = {}) {
    return Promise.all(this.engines.map((engine) => answerOf(async () => ask(engine), { isOrdered })));
  }

  async close() {
    for (const engine of this.engines) await engine.close();
  }
}

async function answerOf(
  ask,
  { isOrdered },
): Promise<{ columns?: string[]; rows?: string[]; code?: string; message?: string }> {
  try {
    const result = await ask();
    const rows = result.toText().map((row) => JSON.stringify(row));
    return {
      columns: result.columns.map(({ name, type }) => `${name}: ${type}`),
      rows: isOrdered ? rows : rows.sort(),
    };
  } catch (error) {
    if (!(error instanceof TsqlError)) throw error;
    return { code: error.code, message: error.message };
  }
}
