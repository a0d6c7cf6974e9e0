import { getEventListeners } from 'node:events';
import { describe, expect, test } from 'vitest';
import { codeOf, failureOf, openEngine, rowsOf } from './workspace.js';

const ENDLESS = 'SELECT count(*) FROM range(1000000) a, range(1000000) b WHERE a.id * b.id % 7 = 9';

describe.each([0, 2])('with %i threads', (threads) => {
  test('a signal stops a query, and the next one works', async () => {
    const engine = openEngine({ threads });
    for (const signal of [AbortSignal.abort(), AbortSignal.timeout(50)]) {
      expect((await failureOf(engine.sql(ENDLESS, { signal }))).code).toBe('CANCELLED');
    }
    expect(await rowsOf(engine, 'SELECT 1')).toEqual([[1]]);
  });

  test('leaving a stream stops it', async () => {
    const engine = openEngine({ threads });
    for await (const batch of engine.stream('FROM range(1000000000000)')) {
      expect(batch.get(0).id).toBe(0n);
      break;
    }
    expect(await rowsOf(engine, 'SELECT 1')).toEqual([[1]]);
  });

  test('close stops queries and paused streams', async () => {
    const engine = openEngine({ threads });
    const stream = engine.stream('FROM range(1000000000000)');
    await stream.next();
    const failure = failureOf(engine.sql(ENDLESS));
    await engine.sql('SELECT 1');
    await engine.close();
    expect((await failure).code).toBe('CANCELLED');
    expect((await failureOf(stream.next())).code).toBe('CANCELLED');
    expect(await codeOf(engine, 'SELECT 1')).toBe('ENGINE_CLOSED');
  });
});

test('many queries share one signal, and leave no listener on it', async () => {
  const [engine, controller] = [openEngine({ threads: 0 }), new AbortController()];
  const { signal } = controller;
  await engine.sql('SELECT 1', { signal });
  expect(getEventListeners(signal, 'abort')).toEqual([]);
  const failures = Array.from({ length: 12 }, () => failureOf(engine.sql(ENDLESS, { signal })));
  await engine.sql('SELECT 1', { signal });
  expect(getEventListeners(signal, 'abort')).toHaveLength(1);
  controller.abort();
  expect(new Set((await Promise.all(failures)).map((error) => error.code))).toEqual(new Set(['CANCELLED']));
});

test('a stream of no rows still tells its columns', async () => {
  const batches = [];
  for await (const batch of openEngine().stream('SELECT 1 AS a WHERE false')) batches.push(batch);
  expect(batches.map((batch) => [batch.numRows, batch.schema.names])).toEqual([[0, ['a']]]);
});
