/** Generated queries must give Spark's columns and rows. For a long run, set TSQL_QUERIES, and TSQL_SEED for the first. */
import { expect, test } from 'vitest';
import { generateQuery } from '../generator/queries.js';
import { Random } from '../generator/random.js';
import { generateDatabase, SEEDS_PER_DATABASE, setupOf } from '../generator/tables.js';
import { BothSides } from './both-ways.js';

const { TSQL_SEED = '0', TSQL_QUERIES = '100' } = process.env;

/** The generator also writes subqueries that only tsql runs. Spark refuses those so, and they do not count. */
const BEYOND_SPARK = /^(UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY|UNRESOLVED_COLUMN|INTERNAL_ERROR)\b/;
/** Spark finds a correlated NOT IN true in an ON that it finds false in a WHERE. DuckDB gives tsql's rows. */
const WRONG_IN_SPARK = new Set([824]);

async function* answersFrom(first: number) {
  for (let seed = first; ;) {
    const database = Math.floor(seed / SEEDS_PER_DATABASE);
    const sides = new BothSides();
    try {
      await sides.run(setupOf(generateDatabase(new Random(database))).join(';\n'));
      for (; seed < (database + 1) * SEEDS_PER_DATABASE; seed++) {
        const { sql, isOrdered } = generateQuery(seed);
        const [local, remote] = await sides.answers((engine) => engine.sql(sql), { isOrdered });
        yield { seed, sql, local, remote };
      }
    } finally {
      await sides.close();
    }
  }
}

test(`${TSQL_QUERIES} generated queries`, { timeout: Number(TSQL_QUERIES) * 10_000 + 120_000 }, async () => {
  let [compared, refused] = [0, 0];
  for await (const { seed, sql, local, remote } of answersFrom(Number(TSQL_SEED))) {
    if (BEYOND_SPARK.test(remote.code ?? '') || WRONG_IN_SPARK.has(seed)) {
      expect(++refused, 'Spark refuses too many').toBeLessThan(compared / 2 + 10);
      continue;
    }
    expect.soft(local, `seed ${seed}: ${sql}`).toEqual(remote);
    if (++compared === Number(TSQL_QUERIES)) break;
  }
});
