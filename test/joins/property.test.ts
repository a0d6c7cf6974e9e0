/** Every join type, on every kind of condition, with both strategies, on and off the pool, against DuckDB. */
import { describe, expect, test } from 'vitest';
import { openOracle, SHUFFLED, STARVED, suiteEngine, TINY } from '../operators/oracle.js';

const COLUMNS = `i::INT AS id,
  nullif(pick(9, 1), 0) AS k,
  nullif(pick(6, 2), 0) * 1000000007::BIGINT AS sparse,
  nullif(pick(30, 3), 0) AS lo,
  nullif(pick(30, 3), 0) + pick(8, 4) AS hi,
  ['', 'a', 'é', NULL, 'a text of over twelve bytes', 'a text of over twelve bytez'][pick(6, 5) + 1] AS s,
  [0.0, -0.0, 'NaN'::DOUBLE, 1.5, NULL, -2.0][pick(6, 6) + 1]::DOUBLE AS f,
  (nullif(pick(7, 7), 0) / 2)::DECIMAL(25, 1) AS d`;

const CONDITIONS = [
  'l.k = r.k',
  'l.sparse = r.sparse',
  'l.s = r.s',
  'l.f = r.f',
  'l.d = r.d AND l.s = r.s',
  'l.k = r.d',
  'l.k + 1 = r.lo % 5',
  'l.k IS NOT DISTINCT FROM r.k AND l.s IS NOT DISTINCT FROM r.s',
  'l.k = r.k AND l.id <> r.id AND l.lo > 4 AND r.hi < 30',
  'l.k = r.k AND l.lo < r.lo',
  'l.lo BETWEEN r.lo AND r.hi',
  'l.lo < r.hi AND r.lo < l.hi',
  'l.lo > r.lo AND l.hi > r.hi',
  'l.k % 2 = r.k % 2 AND r.lo BETWEEN l.lo - 2 AND l.lo + 2',
  'abs(l.lo - r.hi) <= 2',
  'l.s < r.s AND l.d >= r.d',
  'l.f <= r.f',
  'l.k = r.k OR l.s = r.s',
  '(l.k = r.k AND l.lo > 10) OR l.sparse = r.sparse OR l.lo IS NULL',
  'l.id + r.id = 20',
  'true',
];

const PAIRS = 'SELECT l.id, l.s, r.id, r.s, r.d FROM';
const exists = (own, other, not, on) =>
  `SELECT ${own}.id, ${own}.s FROM ${own} WHERE ${not} EXISTS (SELECT 1 FROM ${other} WHERE ${on})`;

/** Ours, and DuckDB's spelling where it has none like it. */
const JOINS = {
  inner: (on) => [`${PAIRS} l JOIN r ON ${on}`],
  left: (on) => [`${PAIRS} l LEFT JOIN r ON ${on}`],
  right: (on) => [`${PAIRS} l RIGHT JOIN r ON ${on}`],
  full: (on) => [`${PAIRS} l FULL JOIN r ON ${on}`],
  'left semi': (on) => [`SELECT id, s FROM l LEFT SEMI JOIN r ON ${on}`, exists('l', 'r', '', on)],
  'left anti': (on) => [`SELECT id, s FROM l LEFT ANTI JOIN r ON ${on}`, exists('l', 'r', 'NOT', on)],
  'right semi': (on) => [`SELECT id, s FROM l RIGHT SEMI JOIN r ON ${on}`, exists('r', 'l', '', on)],
  'right anti': (on) => [`SELECT id, s FROM l RIGHT ANTI JOIN r ON ${on}`, exists('r', 'l', 'NOT', on)],
  mark: (on) => [`SELECT id, EXISTS (SELECT 1 FROM r WHERE ${on}) FROM l`],
};

const SETTINGS = {
  'broadcast, calling thread': { threads: 0, conf: TINY },
  'broadcast, two threads': { threads: 2, conf: TINY },
  'shuffled, calling thread': { threads: 0, conf: { ...TINY, ...SHUFFLED } },
  'shuffled, two threads': { threads: 2, conf: { ...TINY, ...SHUFFLED, 'spark.sql.shuffle.partitions': '3' } },
  'spilling everything': { threads: 2, memoryLimit: STARVED, conf: { ...TINY, 'spark.sql.shuffle.partitions': '2' } },
};

describe.each(Object.entries(SETTINGS))('%s', (name, options) => {
  const engine = suiteEngine(options);

  async function tables(leftRows, rightRows, seed) {
    const oracle = await openOracle(engine);
    await oracle.table('l', leftRows, COLUMNS, seed);
    await oracle.table('r', rightRows, COLUMNS, seed + 100);
    return oracle;
  }

  // The smaller side is built, so the two shapes share the conditions out, differently under each setting.
  test.each([
    [50, 23, 1],
    [19, 60, 2],
  ])('%i rows with %i', async (leftRows, rightRows, seed) => {
    const oracle = await tables(leftRows, rightRows, seed);
    let rows = 0;
    for (const on of CONDITIONS.filter((_, i) => (i + seed + Object.keys(SETTINGS).indexOf(name)) % 2 === 0)) {
      for (const join of Object.values(JOINS)) {
        const [ours, theirs = ours] = join(on);
        rows += await oracle.check(ours, { theirs });
      }
    }
    expect(rows).toBeGreaterThan(3000);
  });

  test.each([
    [0, 9],
    [9, 0],
    [1, 1],
  ])('%i rows with %i', async (leftRows, rightRows) => {
    const oracle = await tables(leftRows, rightRows, 3);
    for (const on of ['l.s = r.s', 'l.lo BETWEEN r.lo AND r.hi']) {
      for (const [ours, theirs = ours] of Object.values(JOINS).map((join) => join(on)))
        await oracle.check(ours, { theirs });
    }
  });

  test('IN and NOT IN mind NULLs', async () => {
    const oracle = await tables(50, 30, 4);
    for (const where of ['true', 'r.id < 0', 'r.lo IS NOT NULL', 'r.k = l.k', 'r.id < l.id']) {
      const subquery = `(SELECT r.lo FROM r WHERE ${where})`;
      await oracle.check(`SELECT id FROM l WHERE lo IN ${subquery} OR k = 1`);
      await oracle.check(`SELECT id FROM l WHERE lo NOT IN ${subquery} OR k = 1`);
      await oracle.check(`SELECT id FROM l WHERE lo NOT IN ${subquery}`);
      await oracle.check(`SELECT id FROM l WHERE (lo, k) NOT IN (SELECT r.lo, r.k FROM r WHERE ${where})`, {
        theirs: exists('l', 'r', 'NOT', `${where} AND (l.lo = r.lo AND l.k = r.k) IS NOT FALSE`).replace(', l.s', ''),
      });
    }
  });

  test('ASOF finds the nearest row', async () => {
    const oracle = await tables(60, 50, 5);
    for (const operator of ['>=', '>', '<=', '<']) {
      for (const [column, on] of [
        ['lo', 'l.k = r.k'],
        ['s', 'true'],
        ['d', 'l.s = r.s AND l.id <> r.id'],
      ]) {
        const match = `l.${column} ${operator} r.${column}`;
        const nearest = `SELECT l.id, (SELECT ${operator[0] === '>' ? 'max' : 'min'}(r.${column}) FROM r WHERE ${match} AND ${on}) AS n FROM l`;
        const ours = (type) =>
          `SELECT l.id, r.${column} FROM l ${type} ASOF JOIN r MATCH_CONDITION (${match}) ON ${on}`;
        await oracle.check(ours('LEFT'), { theirs: nearest });
        await oracle.check(ours(''), { theirs: `SELECT * FROM (${nearest}) WHERE n IS NOT NULL` });
      }
    }
  });

  test('chains of joins, and aggregates over them', async () => {
    const oracle = await tables(40, 30, 6);
    const types = ['INNER', 'LEFT', 'RIGHT', 'FULL'];
    for (const [first, second] of types.flatMap((a) => types.map((b) => [a, b]))) {
      const from = `FROM l ${first} JOIN r ON l.k = r.k ${second} JOIN l m ON m.k = r.k AND m.s = r.s`;
      await oracle.check(`SELECT l.id, r.id, m.id ${from}`);
      await oracle.check(`SELECT r.k, count(*), sum(m.lo) ${from} GROUP BY r.k`);
    }
  });
});
