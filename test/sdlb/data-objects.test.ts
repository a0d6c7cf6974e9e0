import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { copy, projectWith, sql, summaryOf } from './project.js';

test('formats, options, schemas and what a consumer is handed', async () => {
  const project = projectWith(
    `global.spark-options { spark.sql.session.timeZone = "+02:00", "spark.executor.cores" = 4 }
    connections.lake { type = HadoopFileConnection, pathPrefix = lake/ }
    dataObjects {
      bars = @csv { csv-options { delimiter = "|", header = false }, schema = "n int, day date", filenameColumn = file }
      docs = @json { stringify = true }
      empty = @csv { schema = "ddl#n int" }
      report = @csv { connectionId = lake, csvOptions.mode = FAILFAST
        sparkRepartition { numberOfTasksPerPartition = 1, filename = report.dat, sortCols = [n] } }
      lines = @json, typed = @parquet, reread = @parquet, texts = @parquet, none = @parquet, after = @parquet
    }
    ${copy('bars', 'report', sql("SELECT n, day, substring_index(file, '/', -1) AS file FROM bars"))}
    ${copy('report', 'typed')} ${copy('report', 'reread', 'breakDataFrameLineage = true')}
    ${copy('docs', 'lines')} ${copy('lines', 'texts', 'breakDataFrameLineage = true')}
    ${copy('empty', 'none')} ${copy('none', 'after')}`,
    { 'bars/a.csv': '2|2024-03-02\n1|2024-03-01\n', 'docs/a.json': '[{"a": 1, "b": true},\n {"a": 2}]' },
  );
  await project.run();
  expect(summaryOf(await project.run())).toMatchObject({ report: 'succeeded 2', none: 'skipped', after: 'skipped' });
  expect(readFileSync(join(project.folder, 'lake/report/report.dat'), 'utf8')).toBe(
    'n,day,file\n1,2024-03-01T00:00:00.000+02:00,a.csv\n2,2024-03-02T00:00:00.000+02:00,a.csv\n',
  );
  expect(await project.schema('typed')).toBe('n int, day date, file string');
  expect(await project.schema('reread')).toBe('n string, day string, file string');
  expect(await project.lines('texts')).toEqual(['1|true', '2|null']);
});

test('save modes and partition values', async () => {
  const modes = ['Overwrite', 'Append', 'Ignore', 'OverwriteOptimized'];
  const outputs = modes.map((mode) => `dataObjects.${mode} = @parquet { partitions = [day], saveMode = ${mode} }`);
  const project = projectWith(
    `global.allowOverwriteAllPartitionsWithoutPartitionValues = [OverwriteOptimized]
    dataObjects.in = @csv { partitions = [day] }\n${outputs.join('\n')}
    ${modes.map((mode) => copy('in', mode, sql('SELECT * FROM `in` WHERE v <> "gone"'))).join('')}`,
    { 'in/day=1/a.csv': 'v\na\n', 'in/day=2/a.csv': 'v\nb\n', 'in/day=3/a.csv': 'v\nc\n' },
  );
  await project.run();
  for (const [day, value] of [
    [1, 'A'],
    [2, 'gone'],
    [3, 'C'],
  ])
    project.put(`in/day=${day}/a.csv`, `v\n${value}\n`);
  await project.run('--partition-values', 'day=1,2');
  expect(await project.lines('Overwrite')).toEqual(['A|1', 'c|3']);
  expect(await project.lines('OverwriteOptimized')).toEqual(['A|1', 'c|3']);
  expect(await project.lines('Append')).toEqual(['A|1', 'a|1', 'b|2', 'c|3']);
  expect(await project.lines('Ignore')).toEqual(['a|1', 'b|2', 'c|3']);
});

test('inputs that are deleted or overwritten on the way', async () => {
  const project = projectWith(
    `dataObjects { inbox = @csv, moved = @csv, later = @parquet, total = @parquet { schemaMin = "n bigint" }, before = @parquet }
    ${copy('inbox', 'moved', 'deleteDataAfterRead = true')} ${copy('moved', 'later')}
    actions.sum { type = CustomDataFrameAction, inputIds = [later], recursiveInputIds = [total], outputIds = [total, before]
      transformers = [{ type = SQLDfsTransformer, code.before = "SELECT sum(n) n FROM total"
        code.total = "SELECT sum(n) n FROM (FROM total UNION ALL SELECT bigint(n) FROM later)" }] }`,
    { 'inbox/a.csv': 'n\n1\n2\n' },
  );
  await project.run();
  expect(project.files('inbox')).toEqual([]);
  project.put('inbox/b.csv', 'n\n4\n');
  await project.run();
  expect([await project.lines('before'), await project.lines('total')]).toEqual([['3'], ['7']]);
});
