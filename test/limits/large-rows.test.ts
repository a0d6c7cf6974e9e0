/** Large results and tables lie in memory that is used again. Rows that anyone still holds must stay as they were. */
import { setTimeout as sleep } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { describe, expect, test } from 'vitest';
import { openEngine, rowsOf } from '../engine/workspace.js';

setFlagsFromString('--expose-gc');
const gc = runInNewContext('gc');

const ROWS = 1_500_000;

/** About 80 MB, with long strings, NULLs, a list, and a dictionary from the join. */
const rowsFor = (salt) => `
  SELECT id, id * ${salt} AS n, IF(id % 7 = 0, NULL, concat('a long text of ${salt} ', id)) AS s, array(k) AS list, tag
  FROM range(${ROWS}) JOIN (SELECT CAST(id AS INT) AS k, concat('tag ', id + ${salt}) AS tag FROM range(9)) ON id % 9 = k`;

const checksumOf = (engine, from) =>
  rowsOf(engine, `SELECT count(*), bit_xor(xxhash64(id, n, s, list[0], tag)) FROM ${from}`);

async function expectRows(engine, table, ...salts) {
  const computed = `(${salts.map(rowsFor).join(' UNION ALL ')})`;
  expect(await checksumOf(engine, table)).toEqual(await checksumOf(engine, computed));
}

/** Fills whatever memory has been given up. */
async function churn(engine) {
  for (const salt of [98, 99]) {
    gc();
    await sleep(20);
    await engine.sql(rowsFor(salt));
  }
}

describe.each([0, 2])('with %i threads', (threads) => {
  test('tables outlast later results, also one whose first part was inserted into', async () => {
    const engine = openEngine({ threads });
    await engine.sql(`CREATE TABLE t AS ${rowsFor(1)}; INSERT INTO t ${rowsFor(2)}`);
    await churn(engine);
    await engine.sql(`CREATE TABLE u AS ${rowsFor(3)}`);
    await expectRows(engine, 't', 1, 2);
    await expectRows(engine, 'u', 3);
  });

  test('a result outlasts later ones and its engine', async () => {
    const [first, second] = [openEngine({ threads }), openEngine({ threads })];
    const result = await first.sql(rowsFor(1));
    await churn(first);
    await first.close();
    second.register('t', result.toArrow());
    await expectRows(second, 't', 1);
  });

  test('a stream reads on from a table that is dropped', async () => {
    const engine = openEngine({ threads, memoryLimit: '256MB' });
    await engine.sql(`CREATE TABLE t AS ${rowsFor(3)}`);
    let [rows, wrong] = [0, 0];
    for await (const batch of engine.stream('SELECT CAST(n - 3 * id AS INT) AS zero, s FROM t')) {
      if (rows === 0) await engine.sql('DROP TABLE t').then(() => churn(engine));
      rows += batch.numRows;
      wrong += batch.getChildAt(0).toArray().filter(Boolean).length;
    }
    expect({ rows, wrong }).toEqual({ rows: ROWS, wrong: 0 });
  });

  test('a cache lies partly in such memory and partly on disk', async () => {
    const engine = openEngine({ threads, memoryLimit: '256MB' });
    await engine.sql(`CACHE TABLE t AS ${rowsFor(1)}`);
    await churn(engine);
    await expectRows(engine, 't', 1);
  });
});
