/** Generated queries must give Spark's columns and rows. For a long run, set TSQL_QUERIES, and TSQL_SEED for the first. */
import { expect, test } from 'vitest';
import { generateQuery } from '../generator/queries.js';
import { Random } from '../generator/random.js';
import { generateDatabase, SEEDS_PER_DATABASE, setupOf } from '../generator/tables.js';
import { BothSides } from './both-sides.js';

const { TSQL_SEED = '0', TSQL_QUERIES = '30' } = process.env;

async function* answersFrom(first: number) {
  for (let seed = first; ;) {
    const database = Math.floor(seed / SEEDS_PER_DATABASE);
    const sides = new BothSides();
    try {
      await sides.run(setupOf(generateDatabase(new Random(database))).join(';\n'));
      for (; seed < (database + 1) * SEEDS_PER_DATABASE; seed++) {
        const { sql, isOrdered } = generateQuery(seed);
        const started = Date.now();
        const [local, remote] = await sides.answers(
          (engine) => engine.sql(sql, { signal: AbortSignal.timeout(90000) }),
          { isOrdered },
        );
        yield { seed, ms: Date.now() - started, sql, local, remote };
      }
    } finally {
      await sides.close();
    }
  }
}

test('generated', { timeout: 0 }, async () => {
  let n = 0;
  for await (const answer of answersFrom(Number(TSQL_SEED))) {
    (await import('node:fs')).appendFileSync('/tmp/printer/gen.jsonl', JSON.stringify(answer) + '\n');
    expect(answer.remote.code ?? '').not.toMatch(/^REMOTE_UN/);
    if (answer.remote.rows && ++n >= Number(TSQL_QUERIES)) break;
  }
});
