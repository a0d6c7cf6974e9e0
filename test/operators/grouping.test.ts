/** The short cuts by which rows find their groups: dictionary codes, ranges of integers, and sets grouped together first. */
import { describe, expect, test } from 'vitest';
import { openOracle, suiteEngine } from './oracle.js';

const FACTS = `pick(700, 1) AS item, nullif(pick(90, 2), 0) AS shop, nullif(pick(7, 3), 0) - 3 AS small,
  (i // 50)::INT AS rising, CASE WHEN i > 3000 THEN 900 - i // 40 END AS falling,
  CASE WHEN i < 15000 THEN pick(5, 4) ELSE pick(5, 4) * 4294967296 END AS leaping,
  9223372036854775807 - pick(20, 5) AS highest, -9223372036854775807 - 1 + nullif(pick(20, 6), 1) AS lowest,
  DATE '2020-01-01' + pick(30, 7) AS day, (nullif(pick(9999, 8), 0) / 100)::DECIMAL(9, 2) AS price`;
const ITEMS = `i::INT AS item, 'a rather long brand ' || nullif(pick(30, 1), 0) AS brand, 'k' || pick(4, 2) AS kind,
  pick(3, 3) / 2 AS weight`;
const SHOPS = `i::INT AS shop, 'town ' || nullif(pick(9, 1), 0) AS town, 2000 + pick(5, 2) AS opened`;

const KEYS = [
  ...['rising', 'falling', 'leaping', 'highest', 'lowest', 'small, day', 'small, falling, highest', 'brand, kind'],
  ...['item, brand', 'brand, town', 'opened, kind, weight, town', 'brand, small, town, day', 'kind, price'],
];
const FIGURES = 'count(*), sum(price), min(town), avg(small)';

describe.each([
  ['whole batches', { threads: 0 }],
  ['short batches on two threads', { threads: 2, conf: { 'tsql.batchRows': '301', 'tsql.parallelBytes': '0' } }],
  ['tables that are emptied often', { threads: 0, memoryLimit: '2MB', conf: { 'tsql.batchRows': '500' } }],
])('%s', (_, { conf, ...options }) => {
  const engine = suiteEngine({ ...options, conf: { ...conf, 'tsql.morselBytes': '100000' } });

  async function open() {
    const oracle = await openOracle(engine);
    await oracle.table('facts', 20_000, FACTS);
    await oracle.table('items', 680, ITEMS);
    await oracle.table('shops', 85, SHOPS);
    return oracle.check;
  }

  test.each(['JOIN', 'LEFT JOIN'])('keys of a table and of those in a %s', async (join) => {
    const [check, from] = [await open(), `facts ${join} items USING (item) ${join} shops USING (shop)`];
    for (const keys of KEYS) await check(`SELECT ${keys}, ${FIGURES} FROM ${from} GROUP BY ${keys}`);
    await check(`SELECT kind, count(DISTINCT falling), count(DISTINCT town) FROM ${from} GROUP BY kind`);
  });

  test('grouping sets', async () => {
    const [check, from] = [await open(), 'facts LEFT JOIN items USING (item) JOIN shops USING (shop)'];
    const figures = `${FIGURES}, sum(small) FILTER (WHERE rising > 9), round(stddev(price), 6), grouping(brand)`;
    for (const sets of ['ROLLUP (brand, town, small)', 'CUBE (brand, small, town)']) {
      await check(`SELECT brand, town, small, ${figures} FROM ${from} GROUP BY ${sets}`);
    }
    await check(`SELECT kind, count(DISTINCT day), max(kind) FROM ${from} GROUP BY GROUPING SETS (kind, kind, ())`);
    await check(`SELECT kind, count(kind) FROM ${from} GROUP BY GROUPING SETS (kind, kind, ())`);
    const plan = String(await engine.explain('SELECT small, day, count(*) FROM facts GROUP BY ROLLUP (small, day)'));
    expect(plan).toMatch(/Expand .*\n +HashAggregate partial keys \[small, day\]/);
  });
});
