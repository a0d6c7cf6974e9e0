/** Runs an expression over random rows in every vector encoding, for comparison with naive code. */
import fc from 'fast-check';
import { Engine } from 'tsql-engine';
import { afterAll, expect } from 'vitest';

/** Batches end inside the tables, and inside a SIMD register. */
const BATCH_ROWS = '37';
const SEED = 4101;

export function openEngine(conf = {}) {
  const engine = new Engine({ threads: 0, conf: { 'tsql.batchRows': BATCH_ROWS, ...conf } });
  afterAll(() => engine.close());
  return engine;
}

export function check(arbitrary, property, numRuns) {
  return fc.assert(fc.asyncProperty(arbitrary, property), { seed: SEED, numRuns, endOnFailure: true });
}

/** Rows of up to three values, of which some are NULL. */
export function rowsOf(...columns) {
  const row = fc.tuple(...columns.map((column) => fc.option(column, { freq: 8 })));
  return fc.array(row, { minLength: 1, maxLength: 90, size: 'max' });
}

const NAMES = ['a', 'b', 'c'];

function literalOf(text, type) {
  return `CAST(${text === null ? 'NULL' : `'${text.replace(/['\\]/g, '\\$&')}'`} AS ${type})`;
}

/**
 * `rows` hold text that is cast to `types`, as the columns a, b and c. `expected` gives the text of the expression's
 * value for a row.
 */
export async function expectEverywhere(engine, { types, rows, expression, expected }) {
  const names = NAMES.slice(0, types.length);
  const values = rows.map((row, id) => `(${id}, ${row.map((text, i) => literalOf(text, types[i]))})`);
  await engine.sql(`CREATE OR REPLACE TEMP VIEW t AS SELECT * FROM VALUES ${values} AS v(id, ${names})`);
  const verify = async (from, rowAt) => {
    const answers = (await engine.sql(`SELECT id, ${expression} FROM ${from}`)).toText();
    const shown = (id, text) => `${JSON.stringify(rowAt(id))} gives ${text}`;
    expect(answers.length).toBeGreaterThan(0);
    expect(answers.map(([id, text]) => shown(id, text))).toEqual(
      answers.map(([id]) => shown(id, expected(...rowAt(id)))),
    );
  };

  await verify('t', (id) => rows[id]);
  await verify('t WHERE id % 3 <> 1', (id) => rows[id]);
  // A join's build side arrives as dictionaries, whose codes repeat.
  const keys = `(SELECT int(id % ${rows.length}) AS id FROM range(${3 * rows.length}))`;
  await verify(`(SELECT /*+ BROADCAST(t) */ * FROM ${keys} LEFT JOIN t USING (id))`, (id) => rows[id]);
  for (const [fixed, name] of names.entries()) {
    const constant = `${literalOf(rows[0][fixed], types[fixed])} AS ${name}`;
    await verify(`(SELECT id, ${names.with(fixed, constant)} FROM t)`, (id) => rows[id].with(fixed, rows[0][fixed]));
  }
}

/** Gives NULL if any argument is NULL. */
export const strict =
  (compute) =>
  (...args) =>
    args.includes(null) ? null : (compute(...args)?.toString() ?? null);
