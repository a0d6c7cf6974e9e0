/** Array functions over many rows, against plain JavaScript. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openEngine, rowsOf } from '../engine/workspace.js';
import { suiteEngine } from '../operators/oracle.js';

const engine = suiteEngine({ threads: 0, conf: { 'tsql.batchRows': '100' } });
const number = fc.option(fc.integer({ min: 0, max: 6 }));
const ROWS = fc.sample(fc.record({ a: fc.option(fc.array(number, { maxLength: 5 })), n: number }), {
  seed: 5,
  numRuns: 1000,
});
engine.register('t', ROWS, { schema: 'a ARRAY<INT>, n INT' });

const strict = (compute) => (x, y) => (x === null || y === null ? null : compute(x, y));
const [isOver, equals] = [strict((x, y) => x > y), strict((x, y) => x === y)];
const decidedBy = (decisive, answers) =>
  answers.includes(decisive) ? decisive : answers.includes(null) ? null : !decisive;

test.each([
  ['transform(a, (x, i) -> x * 10 + i)', (a) => a.map(strict((x, i) => x * 10 + i))],
  ["transform(a, x -> concat('a long prefix ', n))", (a, n) => a.map(() => (n === null ? null : `a long prefix ${n}`))],
  ['filter(a, x -> x > n)', (a, n) => a.filter((x) => isOver(x, n))],
  ['filter(a, (x, i) -> i = n)', (a, n) => a.filter((_, i) => i === n)],
  ['transform(a, x -> filter(a, y -> y > x))', (a) => a.map((x) => a.filter((y) => isOver(y, x)))],
  [
    'exists(a, x -> x > n)',
    (a, n) =>
      decidedBy(
        true,
        a.map((x) => isOver(x, n)),
      ),
  ],
  [
    'forall(a, x -> x > n)',
    (a, n) =>
      decidedBy(
        false,
        a.map((x) => isOver(x, n)),
      ),
  ],
  [
    'array_contains(a, n)',
    (a, n) =>
      n === null
        ? null
        : decidedBy(
            true,
            a.map((x) => equals(x, n)),
          ),
  ],
])('%s', async (call, compute) => {
  const kept = ROWS.filter(({ n }) => n !== 3);
  const result = await engine.sql(`SELECT ${call} FROM t WHERE NOT n <=> 3`);
  expect(result.toRows()).toEqual(kept.map(({ a, n }) => [a && compute(a, n)]));
});

test('exists does not reach the elements after its answer', async () => {
  const result = await engine.sql('SELECT exists(array(id + 1, 0), x -> 1 / x > 0) FROM range(2)');
  expect(result.toRows()).toEqual([[true], [true]]);
});

test('the searches of a batch do not pile up memory', async () => {
  const wanted = Array.from({ length: 30 }, (_, i) => `concat('value ', id + ${i})`);
  const searches = wanted.flatMap((value) => [`array_contains(a, ${value})`, `exists(a, x -> x = ${value})`]);
  const sql = `SELECT ${searches.map((search) => `count_if(${search})`)}
    FROM range(250), (SELECT collect_list(concat('value ', id)) AS a FROM range(1000))`;
  expect(await rowsOf(openEngine({ threads: 0, memoryLimit: '256MB' }), sql)).toEqual([searches.map(() => 250)]);
});
