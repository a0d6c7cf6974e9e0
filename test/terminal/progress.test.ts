import { expect, test } from 'vitest';
import { failureOf, openEngine, rowsOf } from '../engine/workspace.js';

test('each stage reports its start and its end', async () => {
  const reports = [];
  const engine = openEngine({ onProgress: (progress) => reports.push(progress) }).register('pets', [{ id: 1 }]);
  const { stages } = (await engine.explain('FROM range(100) JOIN pets USING (id)', { analyze: true })).toJSON();
  const ids = stages.map(({ id }) => id);
  expect(reports[0]).toEqual({ stage: 1, tables: ['pets'], fraction: 0 });
  expect(reports.filter(({ fraction }) => fraction === 1).map(({ stage }) => stage)).toEqual(ids);
});

test('a stage reports while it runs, and a listener that throws cancels the query', async () => {
  const enough = new Error('enough');
  const fractions = [];
  function onProgress({ fraction }) {
    if ([0, 1, ...fractions].includes(fraction)) return;
    if (fractions.push(fraction) === 2) throw enough;
  }
  const engine = openEngine({ threads: 0, onProgress, conf: { 'tsql.morselBytes': 65536 } });
  const error = await failureOf(engine.sql('SELECT max(id % 7) FROM range(1000000000000)'));
  expect(error).toMatchObject({ code: 'CANCELLED', cause: enough });
  expect(fractions[1]).toBeGreaterThan(fractions[0]);
  expect(await rowsOf(engine, 'SELECT 1')).toEqual([[1]]);
});
