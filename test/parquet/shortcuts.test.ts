// Data of the shapes for which scans and aggregates have a quicker way.
import { copyFileSync, statSync, utimesSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { openEngine, rowsOf } from '../engine/workspace.js';
import { expectSameRows, workbench } from './support.js';

const { rows, duck, duckFile, newPath } = await workbench();

async function expectDuckDbsAnswer(sql) {
  expectSameRows(await rows(sql), await duck(sql));
}

test('a file that is rewritten with the same size and time is read by its new footer', async () => {
  const versions = [];
  for (const first of [1000, 5000]) {
    versions.push(await duckFile(`SELECT ${first} + i AS n FROM range(100) t(i)`, 'COMPRESSION uncompressed'));
  }
  expect(statSync(versions[0]).size).toBe(statSync(versions[1]).size);
  const path = newPath('.parquet');
  const counts = [];
  for (const version of [...versions, versions[0]]) {
    copyFileSync(version, path);
    utimesSync(path, 1, 1);
    counts.push(...(await rows(`SELECT count(*) FROM '${path}' WHERE n >= 5000`)));
  }
  expect(counts).toEqual([['0'], ['100'], ['0']]);
});

test('Snappy pages of 64-bit values that differ in their low bytes', async () => {
  const path = await duckFile(
    `SELECT i // 3 * 5 AS sorted, (hash(i) % 200000)::BIGINT AS small, -i AS negative,
       if(i % 997 = 0, (hash(i) // 2)::BIGINT, i) AS broken FROM range(20000) t(i)`,
    'COMPRESSION snappy, DICTIONARY_SIZE_LIMIT 1',
  );
  await expectDuckDbsAnswer(`SELECT * FROM '${path}'`);
});

test('a filter that keeps few rows at first, then all, then few again', async () => {
  const path = await duckFile(
    `SELECT i, i % 100 = 0 OR i BETWEEN 70000 AND 250000 AS kept, if(i % 7 = 0, NULL, 'v' || i % 1000) AS text
     FROM range(400000) t(i)`,
    'ROW_GROUP_SIZE 400000',
  );
  const sql = `SELECT text, count(*), sum(i) FROM '${path}' WHERE kept GROUP BY text ORDER BY text NULLS FIRST`;
  const pooled = openEngine({ threads: 2, conf: { 'tsql.parallelBytes': '0' } });
  const actual = (await rowsOf(pooled, sql)).map((row) => row.map((value) => (value === null ? null : String(value))));
  expectSameRows(actual, await duck(sql));
});

test.each([1, 100000])(
  'NULLs and short runs, under filters that keep few rows or many: dictionaries of %i',
  async (limit) => {
    const sometimes = (value, salt, gap) => `if(hash(i // ${salt}, ${salt}) % ${gap} = 0, NULL, ${value})`;
    const path = await duckFile(
      `SELECT i, hash(i) % 100 AS dice, ${sometimes('(i // 9 % 700)::INT', 1, 25)} AS a, ${sometimes('i // 70 * 99999999977', 2, 2)} AS b,
       ${sometimes('((i % 999 - 500) / 10)::DECIMAL(7, 2)', 3, 9)} AS c, ${sometimes(`'some longer text ' || i // 5 % 300`, 40, 3)} AS d,
       ${sometimes('i % 3 = 0', 5, 4)} AS e, if(i = 4000, 1, NULL) AS f FROM range(9001) t(i)`,
      `DICTIONARY_SIZE_LIMIT ${limit}`,
    );
    for (const most of [1, 20, 60, 100]) await expectDuckDbsAnswer(`SELECT * FROM '${path}' WHERE dice < ${most}`);
  },
);

describe('equal keys side by side', async () => {
  const path = await duckFile(
    `SELECT i, nullif(i // 4 % 300, 7) AS n, nullif(i // 6 % 2, 1) = 0 AS flag, if(i // 5 % 9 = 0, NULL, 0)::INT AS zero,
       if(i // 3 % 11 = 0, NULL, repeat('long ', i // 3 % 5) || i // 9) AS text, (i // 8)::DECIMAL(30, 2) AS wide
     FROM range(5000) t(i)`,
  );
  test.each(['n', 'text', 'wide', 'zero, n', 'flag, text, n'])('are grouped by %s', (keys) =>
    expectDuckDbsAnswer(`SELECT min(i) AS least, count(*), sum(i), ${keys} FROM '${path}' GROUP BY ALL ORDER BY least`),
  );
});

test.each([
  ['INT', -(2n ** 31n)],
  ['INT', 2n ** 31n - 100n],
  ['BIGINT', -50n],
  ['BIGINT', 2n ** 63n - 100n],
])('a filter from a join on %s keys from %d lets only their partners through', async (type, least) => {
  const limit = type === 'INT' ? 2n ** 31n : 2n ** 63n;
  const build = await duckFile(`SELECT (${least}::HUGEINT + i * 3)::${type} AS k FROM range(34) t(i)`);
  // Beside the keys in range: their neighbours, the same low bits under other high ones, and the type's ends.
  const probe = await duckFile(
    `SELECT i, try_cast(CASE i WHEN 0 THEN ${limit - 1n} WHEN 1 THEN ${-limit}
       ELSE (${least})::HUGEINT + i % 131 - 10 + [0, 4294967296, -4294967296][1 + i % 3] END AS ${type}) AS k
     FROM range(60001) t(i)`,
  );
  await expectDuckDbsAnswer(`SELECT count(*), sum(i) FROM '${probe}' p JOIN '${build}' b ON p.k = b.k`);
});
