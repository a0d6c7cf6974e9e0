import { expect, test } from 'vitest';
import { isTrue } from '../../planner/logical/expression.js';
import { formatPlan } from '../../planner/logical/format.js';
import { inputsOf, somePlan } from '../../planner/logical/walk-plan.js';
import { estimate } from '../../planner/optimizer/estimate.js';
import { Random } from '../generator/random.js';
import { planOf, table } from './planning.js';

/** For each table after the first, the earlier tables that it is joined to. */
const SHAPES = {
  chain: (i) => [i - 1],
  star: () => [0],
  snowflake: (i) => [(i - 1) >> 1],
  mesh: (i) => [...new Set([i - 1, i >> 1])],
};

function joinQuery(shape, count, order) {
  const tables = Array.from({ length: count }, (_, i) => {
    const rows = 1000 + ((i * 7919) % 101) * 997;
    return table(`t${i}`, rows, `id INT, v INT, ${Array.from({ length: count }, (_, k) => `k${k} INT`)}`, {
      id: rows,
      v: 3 + i,
    });
  });
  const links = tables
    .slice(1)
    .flatMap((_, i) => SHAPES[shape](i + 1).map((other) => `t${other}.k${i + 1} = t${i + 1}.id`));
  const filters = tables.filter((_, i) => i % 3 === 1).map(({ name }) => `${name}.v = 1`);
  const from = order(tables.map(({ name }) => name));
  return planOf(`SELECT t0.v FROM ${from} WHERE ${[...links, ...filters].join(' AND ')}`, { tables });
}

function shuffled(seed) {
  const random = new Random(seed);
  return (names) =>
    names
      .map((name) => [random.below(1e6), name])
      .sort(([a], [b]) => a - b)
      .map(([, name]) => name);
}

/** The tables as a nested list. */
function treeOf(plan) {
  return plan.kind === 'scan'
    ? plan.table.name
    : plan.kind === 'join'
      ? inputsOf(plan).map(treeOf)
      : treeOf(plan.input);
}

const CASES = Object.keys(SHAPES).flatMap((shape) => [5, 12, 30, 40].map((count) => [shape, count]));

test.each(CASES)(
  'a %s of %i tables gets one order, without a cross product, however FROM lists them',
  async (shape, count) => {
    const { plan } = await joinQuery(shape, count, (names) => names);
    expect(somePlan(plan, (node) => node.kind === 'join' && isTrue(node.condition))).toBe(false);
    expect(treeOf((await joinQuery(shape, count, shuffled(count))).plan)).toEqual(treeOf(plan));
  },
);

test('a filter on a large table of keys thins out the rows that use only some of them', async () => {
  const withKeys = (name, rows, schema, distinct) => {
    const column = (field) => (field === 0 ? { distinct, min: 1, max: 2e6 } : { distinct: 100 });
    return { ...table(name, rows, schema), statistics: { rows, column } };
  };
  const tables = [withKeys('facts', 3e6, 'k INT', 1e4), withKeys('kinds', 2e6, 'id INT, v INT', 2e6)];
  const { plan } = await planOf('SELECT 1 FROM facts JOIN kinds ON k = id WHERE v = 1', { tables });
  expect(estimate(plan).rows / 3e6).toBeCloseTo(0.01, 3);
});

test('two selective pairs are joined apart before they meet', async () => {
  const big = (name) => table(name, 1e6, 'k INT, link INT', { k: 1e6, link: 1000 });
  const small = (name) => table(name, 10, 'k INT', { k: 10 });
  const tables = [big('a'), small('b'), big('c'), small('d')];
  const { plan } = await planOf('SELECT 1 FROM a, c, b, d WHERE a.k = b.k AND c.k = d.k AND a.link = c.link', {
    tables,
  });
  expect(treeOf(plan).sort()).toEqual([
    ['a', 'b'],
    ['c', 'd'],
  ]);
});

test.each([
  ['SELECT * FROM sales WHERE shop = 1', 5e4],
  ['SELECT * FROM sales WHERE shop IN (1, 2) AND amount = 3', 1000],
  ['SELECT * FROM sales JOIN items ON item = iid', 1e6],
  ["SELECT * FROM sales JOIN shops ON shop = sid WHERE city = 'Bern'", 1e5],
  ['SELECT * FROM buyers LEFT JOIN shops ON bid = sid', 5e4],
  ['SELECT shop, item FROM sales GROUP BY shop, item', 2e4],
  ['SELECT * FROM range(1000) WHERE id BETWEEN 100 AND 199', 100],
])('%s is expected to give about %i rows', async (sql, rows) => {
  expect(estimate((await planOf(sql)).plan).rows / rows).toBeCloseTo(1, 1);
});

test('without distinct counts, a key of two columns is taken for a foreign key', async () => {
  const tables = [table('lines', 6e6, 'p INT, s INT'), table('offers', 8e5, 'p INT, s INT')];
  expect(estimate((await planOf('SELECT * FROM lines JOIN offers USING (p, s)', { tables })).plan).rows).toBeCloseTo(
    6e6,
    -2,
  );
});

test('settings turn rules off, except those that queries need', async () => {
  const sql = 'SELECT sid FROM shops WHERE EXISTS (SELECT 1 FROM sales WHERE shop = sid AND amount > 1 + 1)';
  const off = await planOf(sql, { conf: { 'tsql.optimizer.enabled': 'false' } });
  expect([...off.fired]).toEqual(['decorrelate']);

  const some = await planOf(sql, { conf: { 'spark.sql.optimizer.excludedRules': 'foldConstants, decorrelate' } });
  expect(formatPlan(some.plan)).toMatch(/Join semi.*\(1 \+ 1\)/s);
  expect(some.warnings).toEqual([expect.stringContaining('decorrelate')]);
});
