/** Aggregates, sorts, limits and windows on tables large enough to cross every boundary. */
import { describe, test } from 'vitest';
import { openOracle, STARVED, suiteEngine, TINY } from './oracle.js';

const COLUMNS = `i::INT AS id,
  nullif(pick(5, 1), 0) AS few,
  nullif(pick(900, 2), 0) - 450 AS many,
  (pick(1000, 3) - 500) * 10000000019::BIGINT AS big,
  nullif(pick(2001, 4) - 1000, 0) / 8 AS f,
  (nullif(pick(9999, 5), 0) / 100)::DECIMAL(9, 2) AS price,
  (pick(50, 6) - 25)::DECIMAL(38, 0) * 1000000000000000000000 AS wide,
  CASE WHEN pick(9, 7) > 0 THEN repeat('shared prefix ', pick(3, 8)) || repeat('é', pick(4, 9)) || pick(20, 10) END AS s,
  DATE '2020-01-01' + pick(400, 11) AS day,
  pick(2, 12) = 0 AS flag`;

const AGGREGATES = [
  'count(*), count(s), sum(many), sum(big), sum(f), sum(price), sum(wide), avg(f), avg(many)',
  'min(s), max(s), min(f), max(wide), min(day), bool_or(flag), bool_and(flag)',
  'count(DISTINCT many), sum(price)',
  'count(DISTINCT s), sum(DISTINCT few), avg(DISTINCT many), count(*), max(s)',
  'sum(many) FILTER (WHERE flag), count(DISTINCT few) FILTER (WHERE f > 100), count(*) FILTER (WHERE id < 0)',
  'median(f), count(DISTINCT s), sum(price) FILTER (WHERE few = 1)',
  'median(few), median(DISTINCT many), median(f) FILTER (WHERE flag), bit_xor(many), bit_and(big), bit_or(few)',
];
const GROUPS = ['few', 'many', 's', 'f', 'wide, flag', 'few, s, day', 'id'];

const ORDERS = [
  'many NULLS FIRST',
  'f DESC NULLS LAST',
  's NULLS LAST',
  's DESC NULLS FIRST, price NULLS FIRST',
  'wide DESC, flag',
  'few NULLS LAST, day DESC',
  'big',
];

const FRAMES = [
  'ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW',
  'ROWS BETWEEN 2 PRECEDING AND 1 FOLLOWING',
  'ROWS BETWEEN 40 PRECEDING AND 5 PRECEDING',
  'ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING',
];
const FRAMED = ['count(*)', 'count(s)', 'sum(many)', 'sum(f)', 'sum(wide)', 'avg(f)', 'min(s)', 'max(price)'];
const UNSLIDING = ['stddev(f)', 'median(many)', 'bit_xor(big)', 'var_pop(CASE WHEN many > 400 THEN few END)'];
const PICKED = ['first_value(s)', 'last_value(few)', 'nth_value(f, 3)'];
const RANKED = ['rank()', 'dense_rank()', 'percent_rank()', 'cume_dist()'];
const SHIFTED = ['row_number()', 'ntile(7)', 'lag(s)', 'lead(few, 3, id)', 'lag(many, -2, 0)'];
const over = (functions, window) => `SELECT id, ${functions.map((call) => `${call} OVER (${window})`)} FROM t`;

const SETTINGS = [
  ['defaults', 2500, { threads: 0 }],
  ['tiny morsels on two threads', 400, { threads: 2, conf: { ...TINY, 'tsql.morselBytes': '2000' } }],
  [
    'spilling everything',
    300,
    { threads: 2, memoryLimit: STARVED, conf: { ...TINY, 'spark.sql.shuffle.partitions': '2' } },
  ],
];

describe.each(SETTINGS)('%s', (_, rows, options) => {
  const engine = suiteEngine(options);

  async function open() {
    const oracle = await openOracle(engine);
    await oracle.table('t', rows, COLUMNS);
    return oracle.check;
  }

  test('aggregates', async () => {
    const check = await open();
    for (const aggregates of AGGREGATES) {
      for (const where of ['true', 'id < 0']) await check(`SELECT ${aggregates} FROM t WHERE ${where}`);
      for (const groups of GROUPS) await check(`SELECT ${groups}, ${aggregates} FROM t GROUP BY ${groups}`);
    }
    await check('SELECT few, flag, sum(price) FROM t GROUP BY ROLLUP (few, flag)');
    await check('SELECT DISTINCT s, few FROM t');
  });

  test('sorts and limits', async () => {
    const check = await open();
    for (const order of ORDERS) {
      for (const limit of ['', 'LIMIT 5', 'LIMIT 100 OFFSET 33', 'OFFSET 250']) {
        await check(`SELECT id, s FROM t ORDER BY ${order}, id ${limit}`, { ordered: true });
      }
      await check(`SELECT id FROM t WHERE flag AND s LIKE '%1%' ORDER BY ${order}, id DESC LIMIT 3`, { ordered: true });
    }
    await check('SELECT few FROM t ORDER BY few NULLS FIRST', { ordered: true });
  });

  test('rows keep the order of the table', async () => {
    const check = await open();
    for (const rest of ['', 'LIMIT 70 OFFSET 9', 'LIMIT 0'])
      await check(`SELECT id, s FROM t WHERE flag ${rest}`, { ordered: true });
    await check('SELECT id FROM t WHERE flag UNION ALL SELECT id FROM t WHERE few = 1', { ordered: true });
  });

  test('windows', async () => {
    const check = await open();
    for (const partition of ['', 'PARTITION BY few', 'PARTITION BY s, flag']) {
      for (const frame of FRAMES) await check(over([...FRAMED, ...PICKED], `${partition} ORDER BY day, id ${frame}`));
      await check(over([...RANKED, ...FRAMED], `${partition} ORDER BY day DESC`));
      await check(over(SHIFTED, `${partition} ORDER BY big, id`));
      await check(over([...FRAMED, ...UNSLIDING], partition));
      await check(over(['approx_count_distinct(s)'], partition), { theirs: over(['count(DISTINCT s)'], partition) });
      await check(over(FRAMED, `${partition} ORDER BY many NULLS FIRST RANGE BETWEEN 20 PRECEDING AND 5 FOLLOWING`));
      await check(
        over(FRAMED, `${partition} ORDER BY many DESC NULLS LAST RANGE BETWEEN 3 FOLLOWING AND 90 FOLLOWING`),
      );
      for (const call of ['lag(few, 2', 'lead(few, 1', 'last_value(few', 'nth_value(few, 2']) {
        const window = `${partition} ORDER BY id`;
        await check(over([`${call}) IGNORE NULLS`], window), { theirs: over([`${call} IGNORE NULLS)`], window) });
      }
    }
  });
});
