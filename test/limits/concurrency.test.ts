import { expect, test } from 'vitest';
import { failureOf, openEngine, rowsOf } from '../engine/workspace.js';

const QUERIES = [
  (n) => [
    `SELECT count(b.s) FROM range(${n}) a JOIN (SELECT id * 7 id, lpad(id, 40) s FROM range(${n})) b USING (id)`,
    Math.ceil(n / 7),
  ],
  (n) => [`SELECT count(*) FROM (SELECT lpad(id DIV 2, 40), count(*) FROM range(${2 * n}) GROUP BY 1)`, n],
  (n) => [`SELECT max(r) FROM (SELECT rank() OVER (ORDER BY lpad(id, 40)) r FROM range(${n}))`, n],
  (n) => [`SELECT id FROM range(${n}) ORDER BY lpad(id, 40, '0') DESC OFFSET ${n - 1}`, 0],
];

test.each([
  { threads: 0, memoryLimit: '128MB' },
  { threads: 2, memoryLimit: '128MB' },
])('100 queries at once with %o', async (options) => {
  const engine = openEngine(options);
  const rows = Number(process.env.TSQL_ROWS ?? 20_000);
  const cases = Array.from({ length: 100 }, (_, i) => QUERIES[i % QUERIES.length](rows + i));
  const answers = await Promise.all(cases.map(([sql]) => rowsOf(engine, sql)));
  expect(answers).toEqual(cases.map(([, value]) => [[value]]));
});

test.each([0, 1])('with %i threads, small queries and timers pass an endless query', async (threads) => {
  const engine = openEngine({ threads, conf: { 'tsql.parallelBytes': 0 } });
  const controller = new AbortController();
  const endless = failureOf(
    engine.sql('SELECT max(hash(id)) FROM range(1000000000000000)', { signal: controller.signal }),
  );
  for (let i = 0; i < 5; i++) {
    await new Promise((resolve) => setTimeout(resolve, 10));
    expect(await rowsOf(engine, 'SELECT count(*) FROM range(99) a JOIN range(9) b USING (id)')).toEqual([[9]]);
  }
  controller.abort();
  expect((await endless).code).toBe('CANCELLED');
});
