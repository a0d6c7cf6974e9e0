/** The independent answer of most tests here is what the same calls give without Spark. */
import { Engine, TsqlError } from 'tsql-engine';
import { expect } from 'vitest';
import { openEngine } from '../engine/workspace.js';
import { REMOTE } from './server.js';

export function openRemote(options = {}) {
  return openEngine({ remote: REMOTE, threads: 0, ...options });
}

export function contentsOf(result) {
  return { columns: result.columns, rows: result.toRows(), text: result.toText() };
}

/** Gives the answer. `ask` gets an engine, and `'here'` or `'there'`. */
export async function expectSameBothWays(ask, options = {}) {
  const here = await ask(openEngine({ threads: 0, ...options }), 'here');
  expect(await ask(openRemote(options), 'there')).toEqual(here);
  return here;
}

/** What each statement gives, in turn. */
export async function answersTo(engine, statements) {
  const answers = [];
  for (const sql of statements) answers.push({ sql, ...contentsOf(await engine.sql(sql)) });
  return answers;
}

/** The tables are tiny, so compiling code and running many tasks would take all the time. */
const FOR_TINY_TABLES = {
  'spark.sql.codegen.wholeStage': 'false',
  'spark.sql.codegen.factoryMode': 'NO_CODEGEN',
  'spark.sql.leafNodeDefaultParallelism': '1',
  'spark.sql.shuffle.partitions': '1',
};

/** A local engine and a remote one that outlast a test, and are asked the same. */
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
