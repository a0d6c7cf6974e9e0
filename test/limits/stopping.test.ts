/** Each of these would run for hours, so a test that ends has stopped it. */
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { CLI, codeOf, failureOf, openEngine, rowsOf, startNode, tsql } from '../engine/workspace.js';

const BACKTRACKS = "RLIKE '^(a+)+$'";
const CONSTANT_REGEX = `SELECT repeat('a', 60) || '!' ${BACKTRACKS}`;
const REGEX = `SELECT count(*) FROM range(99) WHERE repeat('a', INT(id) + 60) || '!' ${BACKTRACKS}`;

const ENDLESS = {
  'a regular expression': REGEX,
  'a constant regular expression': CONSTANT_REGEX,
  LIKE: "SELECT repeat('a', 9000000 + INT(id)) LIKE '%' || repeat('a', 90000) || 'b' FROM range(1)",
  levenshtein: "SELECT levenshtein(repeat('a', 900000), repeat('b', 900000))",
  'nested lambdas': `SELECT aggregate(sequence(1, 99999), 0L, (a, x) -> aggregate(sequence(1, 99999), a, (b, y) -> b + y))`,
  generators: 'SELECT max(a + b) FROM explode(sequence(1, 300000)) t(a) LATERAL VIEW explode(sequence(1, 300000)) AS b',
  'a window': 'SELECT max(s) FROM (SELECT stddev(id) OVER (ORDER BY id ROWS 99999 PRECEDING) s FROM range(200000))',
};

describe.each([0, 2])('with %i threads', (threads) => {
  test.each(Object.entries(ENDLESS))('a signal stops %s', async (_, sql) => {
    const engine = openEngine({ threads });
    expect((await failureOf(engine.sql(sql, { signal: AbortSignal.timeout(100) }))).code).toBe('CANCELLED');
    expect(await rowsOf(engine, 'SELECT 1')).toEqual([[1]]);
  });

  test('a slow match still gives its answer', async () => {
    const sql = `SELECT s ${BACKTRACKS} FROM VALUES ('aa'), (repeat('a', 24) || '!'), ('a') t(s)`;
    expect(await rowsOf(openEngine({ threads }), sql)).toEqual([[true], [false], [true]]);
  });
});

test('a query stuck in a match holds up no other, and close() ends its thread', async () => {
  const engine = openEngine({ threads: 1, conf: { 'tsql.parallelBytes': 0 } });
  const stuck = failureOf(engine.sql(REGEX));
  for (const until = Date.now() + 1500; Date.now() < until; await sleep(100))
    expect(await rowsOf(engine, 'SELECT sum(id) FROM range(1000)')).toEqual([[499_500]]);
  await engine.close();
  expect((await stuck).code).toBe('CANCELLED');
});

test('a stream that has given rows cannot start again, and gives up on a match', async () => {
  const engine = openEngine({ threads: 0, conf: { 'tsql.morselBytes': 8 } });
  const stream = engine.stream(`SELECT repeat('a', INT(id) * 60) || '!' ${BACKTRACKS} FROM range(2)`);
  expect((await stream.next()).value.numRows).toBe(1);
  expect((await failureOf(stream.next())).code).toBe('LIMIT_EXCEEDED.TOO_SLOW');
});

test('a constant that planning needs must be quick', async () => {
  const sql = `VALUES (repeat('a', 60) || '!' ${BACKTRACKS})`;
  expect(await codeOf(openEngine(), sql)).toBe('LIMIT_EXCEEDED.TOO_SLOW');
});

test('--timeout and Ctrl-C stop a match', async () => {
  const { child, ended } = startNode([CLI, 'query', CONSTANT_REGEX]);
  const timedOut = await tsql(['query', CONSTANT_REGEX, '--timeout', '0.3', '--threads', '0']);
  expect(timedOut).toMatchObject({ status: 1, stderr: expect.stringContaining('timed out') });
  child.kill('SIGINT');
  const { status, signal } = await ended;
  expect(status ?? signal).toBe(130);
});
