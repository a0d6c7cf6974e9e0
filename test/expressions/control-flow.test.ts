/** Three-valued logic, and the errors that must and must not be raised. */
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { check, expectEverywhere, openEngine, rowsOf } from './harness.js';

const engine = openEngine();
const rowsFrom = async (sql) => (await engine.sql(sql)).toRows();

const not = (a) => (a === null ? null : !a);
const and = (a, b) => (a === false || b === false ? false : a === null || b === null ? null : true);
const or = (a, b) => not(and(not(a), not(b)));

/** Each is SQL with the JS that it stands for. A division is guarded, and throws if run on a row that is not reached. */
const { number: numbers } = fc.letrec((tie) => {
  const node = (operands, sql, compute) =>
    fc.tuple(...operands.map(tie)).map((parts) => ({
      sql: `(${sql(...parts.map((part) => part.sql))})`,
      compute: (row) => compute(...parts.map((part) => part.compute(row))),
    }));
  const leaf = fc.constantFrom(
    ...['a', 'b', 'c'].map((sql, i) => ({ sql, compute: (row) => row[i] && Number(row[i]) })),
    ...[0, 1, null].map((value) => ({ sql: `bigint(${value})`, compute: () => value })),
  );
  const options = { maxDepth: 4, depthIdentifier: 'expression', depthSize: 'xlarge' };
  return {
    leaf,
    number: fc.oneof(
      options,
      leaf,
      node(
        ['number', 'number'],
        (a, b) => `coalesce(${a}, ${b})`,
        (a, b) => a ?? b,
      ),
      node(
        ['leaf'],
        (a) => `if(${a} = 0, 7, 6 div ${a})`,
        (a) => (a === 0 ? 7 : a && Math.trunc(6 / a)),
      ),
      node(
        ['condition', 'number', 'condition', 'number', 'number'],
        (p, a, q, b, c) => `CASE WHEN ${p} THEN ${a} WHEN ${q} THEN ${b} ELSE ${c} END`,
        (p, a, q, b, c) => (p ? a : q ? b : c),
      ),
      node(
        ['condition'],
        (p) => `bigint(${p})`,
        (p) => (p === null ? null : Number(p)),
      ),
    ),
    condition: fc.oneof(
      options,
      node(
        ['leaf', 'leaf'],
        (a, b) => `${a} < ${b}`,
        (a, b) => (a === null || b === null ? null : a < b),
      ),
      node(
        ['leaf'],
        (a) => `${a} = 0 OR 6 div ${a} > 2`,
        (a) => (a === null ? null : a === 0 || 6 / a >= 3),
      ),
      node(
        ['condition', 'condition', 'condition'],
        (p, q, r) => `${p} AND ${q} AND ${r}`,
        (...all) => all.reduce(and),
      ),
      node(
        ['condition', 'condition', 'condition'],
        (p, q, r) => `${p} OR ${q} OR ${r}`,
        (...all) => all.reduce(or),
      ),
      node(['condition'], (p) => `NOT ${p}`, not),
      node(
        ['number'],
        (a) => `${a} IN (1, 2, NULL)`,
        (a) => (a === 1 || a === 2 ? true : null),
      ),
    ),
  };
});

test('random conditions and branches agree with JS', () => {
  const small = fc.integer({ min: -1, max: 3 }).map(String);
  return check(
    fc.tuple(numbers, rowsOf(small, small, small)),
    ([{ sql, compute }, rows]) =>
      expectEverywhere(engine, {
        types: ['bigint', 'bigint', 'bigint'],
        rows,
        expression: sql,
        expected: (...row) => compute(row)?.toString() ?? null,
      }),
    25,
  );
});

test('a random number that is compared twice is drawn once', async () => {
  const count = (condition) => rowsFrom(`SELECT count(*) FROM range(1000) WHERE ${condition}`);
  expect(await count('rand(7) BETWEEN 0.25 AND 0.75')).toEqual(await count('abs(rand(7) - 0.5) <= 0.25'));
});

describe('errors', () => {
  test('name the place of the call', async () => {
    const failure = engine.sql('SELECT id,\n  1 + 10 div (id - 70) FROM range(100)');
    await expect(failure).rejects.toMatchObject({ code: 'DIVIDE_BY_ZERO', line: 2, column: 7 });
  });

  test('do not come from a dictionary entry that no row has', async () => {
    const sql = `SELECT /*+ BROADCAST(v) */ sum(int(text)) FROM range(200)
      JOIN VALUES (0, '1'), (1, '2'), (2, 'three') AS v(key, text) ON id % 2 = key`;
    expect(await rowsFrom(sql)).toEqual([[300]]);
  });

  test('do not come from a constant that no row reaches', async () => {
    expect(await rowsFrom('SELECT max(if(id < 0, 1 div 0, id)) FROM range(100)')).toEqual([[99]]);
  });

  test('in the arguments of a try_ function are still raised', async () => {
    await expect(engine.sql('SELECT try_add(1 div id, 1) FROM range(3)')).rejects.toMatchObject({
      code: 'DIVIDE_BY_ZERO',
    });
  });
});

describe('long expressions', () => {
  const multiples = (count) => Array.from({ length: count }, (_, i) => 3 * i);

  test.each([
    ['IN', `id IN (${multiples(100_000)})`],
    ['IN of strings', `'a long prefix ' || id IN (${multiples(5000).map((n) => `'a long prefix ${n}'`)})`],
    [
      'OR',
      multiples(2000)
        .map((n) => `id - ${n} = 0`)
        .join(' OR '),
    ],
    [
      'CASE',
      `CASE ${multiples(2000)
        .map((n) => `WHEN id = ${n} THEN true`)
        .join(' ')} END`,
    ],
  ])('%s', async (_, condition) => {
    expect(await rowsFrom(`SELECT count(*), sum(id) FROM range(300) WHERE ${condition}`)).toEqual([[100, 14_850]]);
  });
});
