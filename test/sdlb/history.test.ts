import { once } from 'node:events';
import { expect, test } from 'vitest';
import { CLI, startNode } from '../engine/workspace.js';
import { projectWith, sql } from './project.js';

const TABLE = 'table { db = default, name = "~{id}", primaryKey = [id] }';

function action(type, output, more = '') {
  return `actions.${output} { type = ${type}Action, inputId = snapshot, outputId = ${output}, ${more} }\n`;
}

/** Each timestamp as the number of its run, and H for the horizon. */
const VERSIONS = `dense_rank() OVER (ORDER BY dl_ts_captured),
  CASE dl_ts_delimited WHEN TIMESTAMP '9999-12-31' THEN 'H'
    WHEN max(dl_ts_captured) OVER () - INTERVAL 1 MILLISECOND THEN 'just closed' ELSE 'closed' END`;

test('historizing and deduplicating over three runs, while columns come, widen and go', async () => {
  const project = projectWith(
    `dataObjects {
      snapshot = @json
      history = @parquet { ${TABLE} }
      narrow { type = HiveTableDataObject, path = "~{table.name}", partitions = [zip], ${TABLE} }
      changed = @parquet { ${TABLE} }
      latest { type = TickTockHiveTableDataObject, path = latest, ${TABLE} }
    }
    ${action('Historize', 'history')} ${action('Historize', 'narrow', 'historizeBlacklist = [v]')}
    ${action('Deduplicate', 'latest')}
    ${action('Deduplicate', 'changed', 'mergeModeEnable = true, updateCapturedColumnOnlyWhenChanged = true')}`,
  );
  const load = (rows) => {
    project.put('snapshot/a.json', JSON.stringify(rows.map((row) => ({ zip: '007', ...row }))));
    return project.run();
  };
  await load([
    { id: 1, v: 1, s: { b: 1 } },
    { id: 2, v: 2 },
    { id: 3, v: 3 },
    { id: 4, v: null },
  ]);
  await load([
    { id: 1, v: 1, s: { b: 1 } },
    { id: 2, v: 2.5, s: { a: 'x' } },
    { id: 4 },
    { id: 5, v: 5 },
    { id: 5, v: 5 },
  ]);
  await load([{ id: 1, v: 9 }, { id: 2, v: 2.5, note: 'new' }, { id: 3, v: 3 }, { id: 4 }]);

  expect(await project.lines('history', `id, v, s, note, ${VERSIONS}`)).toEqual([
    '1|1.0|{1, null}|null|1|just closed',
    '1|9.0|null|null|3|H',
    '2|2.0|null|null|1|closed',
    '2|2.5|null|new|3|H',
    '2|2.5|{null, x}|null|2|just closed',
    '3|3.0|null|null|1|closed',
    '3|3.0|null|null|3|H',
    '4|null|null|null|1|H',
    '5|5.0|null|null|2|just closed',
  ]);
  expect((await project.lines('narrow', 'id, v, zip')).filter((line) => line.startsWith('1'))).toEqual(['1|1.0|007']);
  expect(await project.lines('latest', 'id, v, note, dense_rank() OVER (ORDER BY dl_ts_captured)')).toEqual([
    '1|9.0|null|2',
    '2|2.5|new|2',
    '3|3.0|null|2',
    '4|null|null|2',
    '5|5.0|null|1',
  ]);
  const runs = await project.lines('changed', 'id, dense_rank() OVER (ORDER BY dl_ts_captured)');
  expect(runs).toEqual(['1|3', '2|3', '3|1', '4|1', '5|2']);
});

test('a table is locked during a run, and whole after a killed or failed one', async () => {
  const project = projectWith(
    `global.script.code = """(engine) => engine.udf('pass', (v) => {
      if (v === 'fail') throw new Error('on purpose');
      if (v !== 'hang') return v;
      require('node:fs').writeSync(1, 'writing');
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
    })"""
    dataObjects { snapshot = @csv, history = @parquet { ${TABLE} } }
    ${action('Historize', 'history', sql('SELECT id, pass(v) AS v FROM snapshot'))}`,
  );
  const offer = (value) => project.put('snapshot/a.csv', `id,v\n1,${value}\n`);
  offer('a');
  await project.run();

  offer('hang');
  const { child, ended } = startNode([CLI, ...project.args([])], { cwd: project.folder });
  await once(child.stdout, 'data');
  offer('fail');
  expect(await project.attempt()).toMatchObject({ status: 1, stderr: expect.stringContaining('CONCURRENT_WRITE') });
  child.kill('SIGKILL');
  await ended;
  expect(await project.attempt()).toMatchObject({ status: 1, stderr: expect.stringContaining('on purpose') });
  expect(await project.lines('history', `v, ${VERSIONS}`)).toEqual(['a|1|H']);

  offer('b');
  await project.run();
  expect(await project.lines('history', `v, ${VERSIONS}`)).toEqual(['a|1|just closed', 'b|2|H']);
  expect(project.files()).toEqual(['history/part.parquet', 'snapshot/a.csv']);
});
