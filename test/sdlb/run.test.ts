import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, tsql } from '../engine/workspace.js';
import { copy, projectWith, sql, summaryOf } from './project.js';

const INPUT = { 'src/a.csv': 'n\n1\n' };
const OBJECTS = 'dataObjects { src = @csv, a = @parquet, b = @parquet, c = @parquet }';

test('the example project', async () => {
  const cwd = folderWith();
  for (const part of ['config', 'data']) {
    cpSync(new URL(`../../examples/sdlb/${part}`, import.meta.url), join(cwd, 'examples/sdlb', part), {
      recursive: true,
    });
  }
  const ended = await tsql(['run', '-c', 'examples/sdlb/config', '--feed-sel', '.*'], { cwd });
  expect(summaryOf(ended)).toMatchObject({
    'historize-airports': 'succeeded 6',
    'deduplicate-departures': 'succeeded 4',
  });
  expect(readFileSync(join(cwd, 'examples/sdlb/lake/btl-distances/distances.csv'), 'utf8').split('\n')).toEqual([
    'callsign,origin,destination,km',
    'TSQ101,Bern,Munich,359',
    'TSQ102,Bern,London Heathrow,768',
    'TSQ201,Frankfurt,Zurich,286',
    'TSQ301,Zurich,Geneva,230',
    '',
  ]);
});

test('a failed action stops those that depend on it, and no others', async () => {
  const failing = copy('src', 'a', sql("SELECT string(raise_error('no ' || n)) AS n FROM src"));
  const project = projectWith(`${OBJECTS}\n${copy('a', 'b')}${failing}${copy('src', 'c')}`, INPUT);
  const ended = await project.attempt();
  expect(ended).toMatchObject({ status: 1, stderr: expect.stringContaining('no 1') });
  expect(summaryOf(ended)).toEqual({ a: 'failed', c: 'succeeded 1', b: 'stopped' });
  expect(project.files()).toEqual(['c/part.parquet', 'src/a.csv']);
});

test.each([
  [copy('srcc', 'b'), 'actions.b.inputId: There is no data object named `srcc`', 'Did you mean `src`?'],
  [copy('a', 'b', 'transformrs = []'), 'There is no attribute `transformrs`', 'Did you mean `transformers`?'],
  [copy('a', 'b', sql('SELECT nn FROM a')), 'actions.b.transformers[0].code: ', '1 | SELECT nn FROM a'],
  [copy('src', 'b', sql('SELECT * FROM scr')), 'TABLE_OR_VIEW_NOT_FOUND', 'Did you mean `src`?'],
  [copy('a', 'b', sql('SELECT %{runId}')), '%{runId} is neither', 'Did you mean'],
  [`${copy('c', 'b').trim()}, ${copy('b', 'c')}`, 'cycle', 'b → c → b'],
  [`dataObjects.d = @csv { schema = "n int" }, ${copy('a', 'd')}`, 'dataObjects.d', 'string in the data, but int'],
  [
    `dataObjects.d = @csv, ${copy('a', 'd', sql('SELECT array(n) FROM a'))}`,
    'actions.d.outputId',
    'UNSUPPORTED_DATA_TYPE',
  ],
  [`dataObjects.d = @csv, ${copy('d', 'b')}`, 'dataObjects.d', 'PATH_NOT_FOUND'],
  [copy('a', 'b', 'transformer.className = "x"'), 'NOT_IMPLEMENTED', 'className'],
  [
    copy('a', 'b', 'transformers = [{ type = JavaScriptCodeDfTransformer, code = "() => no" }]'),
    'USER_CODE',
    'no is not',
  ],
])('a fault is found, with its place, before anything is written: %s', async (faulty, ...messages) => {
  const project = projectWith(`${OBJECTS}\n${copy('src', 'a')}${faulty}`, INPUT);
  const { status, stderr } = await project.attempt();
  for (const message of [...messages, 'main.conf, line 3']) expect(stderr).toContain(message);
  expect([status, project.files()]).toEqual([1, ['src/a.csv']]);
});

test('what is not built matters only when it is selected', async () => {
  const project = projectWith(
    `${OBJECTS}\n${copy('src', 'a', 'metadata.feed = local')}
    global { enableHive = false, sparkUDFs.plusOne.className = com.example.PlusOne }
    connections.db { type = JdbcTableConnection, url = "jdbc:none", authMode.type = BasicAuthMode }
    dataObjects.table { type = JdbcTableDataObject, connectionId = db, table.name = t }
    actions.fetch { type = FileTransferAction, inputId = table, outputId = c, overwrite = true }
    ${copy('a', 'table')} ${copy('a', 'b', 'executionMode.type = PartitionDiffMode')}
    ${copy('src', 'c', sql('SELECT plusOne(n) FROM src'))}`,
    INPUT,
  );
  const refusal = async (selector) => (await project.attempt('-f', selector)).stderr;
  expect(await refusal('local,ids:table')).toMatch(/NOT_IMPLEMENTED.*JdbcTableDataObject/);
  expect(await refusal('ids:a|b')).toMatch(/NOT_IMPLEMENTED.*PartitionDiffMode/);
  expect(await refusal('ids:c')).toMatch(/NOT_IMPLEMENTED.*plusOne/);
  expect((await project.run('--test', 'config')).stdout).toContain('5 actions');
  await project.run('-f', 'local', '--test', 'dry-run');
  expect(project.files()).toEqual(['src/a.csv']);
});

test('an id cannot be defined in two files', async () => {
  const { stderr } = await projectWith(OBJECTS, { 'config/more/b.json': '{"dataObjects": {"a": {}}}' }).attempt();
  expect(stderr).toMatch(/dataObjects.a: The id is also defined in .*b.json, line 1/);
});

test('only code that is selected needs PySpark, and the error says how to get it or do without', async () => {
  const project = projectWith(
    `${OBJECTS}\n${copy('src', 'a')}${copy('a', 'b', 'transformer.pythonCode = "setOutputDf(inputDf)"')}`,
    INPUT,
  );
  const env = { ...process.env, PYSPARK_PYTHON: join(project.folder, 'no-python') };
  const attempt = (...more) => tsql(project.args(more), { cwd: project.folder, env });
  const { status, stderr } = await attempt();
  expect(stderr).toMatch(/PYSPARK_NOT_AVAILABLE] actions.b.transformer.pythonCode: .*no-python cannot be run/);
  expect(stderr).toMatch(/main.conf, line 3[^]*pip install pyspark[^]*TypeScriptCodeDfTransformer/);
  expect([status, project.files()]).toEqual([1, ['src/a.csv']]);
  expect(await attempt('-f', 'ids:a')).toMatchObject({ status: 0 });
});
