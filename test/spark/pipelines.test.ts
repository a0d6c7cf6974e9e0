/** Pipelines write the same rows with --remote as without. */
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { create, runBeam, sortedLines, writeCsv } from '../beam/workspace.js';
import { filesIn, folderWith, tsql } from '../engine/workspace.js';
import { copy, projectWith, sql, summaryOf } from '../sdlb/project.js';
import { REMOTE } from './server.js';

const ON_SPARK = ['--remote', REMOTE];
const LONG = { timeout: 600_000 };

/** `run` gets the flags of each side. */
async function expectSameRuns(run) {
  const here = await run([]);
  expect(await run(ON_SPARK)).toEqual(here);
  return here;
}

function withExamples() {
  const cwd = folderWith();
  const isSource = (path) => !/[/\\](lake|out)$/.test(path);
  cpSync(new URL('../../examples', import.meta.url), join(cwd, 'examples'), { recursive: true, filter: isSource });
  return cwd;
}

/** `@cluster` in a data object puts it in a folder that Spark reads and writes. */
function clusterProject(config, files = {}) {
  const project = projectWith(config.replaceAll('@cluster', 'connectionId = cluster'), files);
  const connection = `connections.cluster { type = HadoopFileConnection, pathPrefix = "file://${project.folder}" }`;
  project.put('config/cluster.conf', connection);
  return project;
}

test('the SDLB example, run twice, and its lineage', LONG, async () => {
  const { distances } = await expectSameRuns(async (flags) => {
    const [cwd, summaries] = [withExamples(), []];
    for (let run = 0; run < 2; run++) {
      const ended = await tsql(['run', '-c', 'examples/sdlb/config', '--feed-sel', '.*', ...flags], { cwd });
      expect(ended.status, ended.stderr).toBe(0);
      summaries.push(summaryOf(ended));
    }
    const lineage = await tsql(['lineage', '-c', 'examples/sdlb/config', ...flags], { cwd });
    const distances = readFileSync(join(cwd, 'examples/sdlb/lake/btl-distances/distances.csv'), 'utf8');
    return { summaries, distances, lineage: JSON.parse(lineage.stdout) };
  });
  expect(distances).toMatch(/^callsign,origin,destination,km\n.+,\d+\n/);
});

test('the Beam example', LONG, async () => {
  await expectSameRuns(async (flags) => {
    const cwd = join(withExamples(), 'examples/beam-join');
    const ended = await tsql(['run', 'pipeline.yaml', ...flags], { cwd });
    expect(ended.status, ended.stderr).toBe(0);
    return sortedLines(readFileSync(join(cwd, 'out/deliveries.csv-00000-of-00001'), 'utf8'));
  });
});

test('save modes and history, in folders of the cluster', LONG, async () => {
  const config = `
    dataObjects {
      parts = @json { @cluster }
      whole = @parquet { @cluster }
      added = @parquet { @cluster, saveMode = Append }
      daily = @parquet { @cluster, partitions = [day] }
      history = @parquet { @cluster, table.primaryKey = [id] }
    }
    ${['whole', 'added', 'daily'].map((output) => copy('parts', output)).join('')}
    actions.history { type = HistorizeAction, inputId = parts, outputId = history }`;
  const { daily } = await expectSameRuns(async (flags) => {
    const project = clusterProject(config, { 'parts/a.json': '{"id":1,"day":"a"}\n{"id":2,"day":"b"}\n' });
    await project.run(...flags);
    project.put('parts/a.json', '[{"id":1,"day":"b"},\n{"id":3,"day":"c"}]');
    const found = { summary: summaryOf(await project.run(...flags)) };
    for (const name of ['whole', 'added', 'daily']) found[name] = await project.lines(name, 'id, day');
    expect(project.files('whole').some((name) => name.endsWith('.crc'))).toBe(flags === ON_SPARK);
    return { ...found, history: await project.lines('history', 'id, day, year(dl_ts_delimited) = 9999') };
  });
  expect(daily).toEqual(['1|a', '1|b', '3|c']);
});

test('a failed overwrite on the cluster keeps the old rows, and documents are never overwritten', LONG, async () => {
  const config = `dataObjects { parts = @csv, whole = @parquet { @cluster } }
    ${copy('parts', 'whole', sql('SELECT int(id) AS id FROM parts'))}`;
  const project = clusterProject(config, { 'parts/a.csv': 'id\n1\n' });
  await project.run(...ON_SPARK);
  project.put('parts/a.csv', 'id\n2\nthree\n');
  expect((await project.attempt(...ON_SPARK)).stderr).toContain('CAST_INVALID_INPUT');
  expect(await project.lines('whole')).toEqual(['1']);

  project.put('parts/a.csv', 'id\n2\n');
  project.put('whole/thesis.docx', 'years of work');
  expect((await project.attempt(...ON_SPARK)).stderr).toContain('thesis.docx');
  expect(project.files('whole')).toContain('thesis.docx');
});

test('JavaScript is refused by name before anything is written', async () => {
  const transforms = [
    create('Numbers', [{ n: 1 }]),
    writeCsv('Numbers'),
    { type: 'Filter', name: 'Odd', input: 'Numbers', config: { language: 'javascript', keep: 'n % 2' } },
    { ...writeCsv('Odd'), name: 'WriteOdd' },
  ];
  const { stderr, cwd } = await runBeam({ transforms }, { command: ['run', ...ON_SPARK] });
  expect(stderr).toMatch(/NOT_IMPLEMENTED[^]*JavaScript/);
  expect(filesIn(cwd)).toEqual(['pipeline.yaml']);
});
