import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { filesIn, openEngine, schemaOf, tsql } from '../engine/workspace.js';
import { create, runBeam, sortedLines, writeCsv } from './workspace.js';

const ROWS = create('Rows', [
  { k: 'a', n: 1 },
  { k: 'a', n: 2 },
  { k: 'b', n: 7 },
]);

function chain(name, ...transforms) {
  return [{ type: 'chain', name, input: 'Rows', transforms }, writeCsv(name)];
}

test('the assertions that hold in Beam hold', async () => {
  const { status, stderr } = await tsql(['run', 'pipeline.yaml'], {
    cwd: fileURLToPath(new URL('agreed', import.meta.url)),
  });
  expect(status, stderr).toBe(0);
});

test('SQL serves as a transform and as a language, and warns where Calcite differs', async () => {
  const language = 'sql';
  const { written, stderr } = await runBeam({
    transforms: [
      ROWS,
      ...chain('one', {
        type: 'Sql',
        config: { query: 'SELECT n, n, n / 2 AS h, n / 2.0 AS i FROM PCOLLECTION WHERE n > 2' },
      }),
      ...chain(
        'steps',
        { type: 'Filter', config: { language: 'calcite', keep: 'n IN (1, 2)' } },
        { type: 'MapToFields', config: { language, append: true, drop: 'k', fields: { k: 'upper(k)' } } },
        {
          type: 'Combine',
          config: { language, group_by: 'k', combine: { c: 'count(*)', s: { value: 'n * 2', fn: 'sum' } } },
        },
        { type: 'Filter', config: { keep: 'c >= 2' } },
      ),
      {
        type: 'Sql',
        name: 'two',
        input: { a: 'Rows', b: 'steps' },
        config: { query: 'SELECT n FROM a JOIN b ON n = c' },
      },
      writeCsv('two'),
    ],
  });
  expect(['one', 'steps', 'two'].map(written)).toEqual(['n,n0,h,i\n7,7,3.5,3.500000\n', 'k,c,s\nA,2,6\n', 'n\n2\n']);
  expect(stderr.match(/^warning: .*/gm)).toEqual([expect.stringContaining('n / 2 keeps its fraction')]);
});

test('files are written under a prefix, with the types of Create', async () => {
  const { written, cwd, stdout } = await runBeam(
    `pipeline:
      - { type: Create, config: { elements: [{ whole: 2, real: 2.0, day: 2024-03-01, a b: { c d: [x] }, none: null }] } }
      - { type: LogForTesting, input: Create, config: { prefix: 'row: ' } }
      - { type: WriteToParquet, input: LogForTesting, config: { path: out/p } }
      - { type: ReadFromCsv, config: { path: '*.csv', include_filename: true } }
      - { type: WriteToCsv, input: ReadFromCsv, config: { path: out/c, delimiter: ';' } }`,
    { files: { 'a+b c.csv': 'zip\n007\n' } },
  );
  expect(stdout).toContain('row: {"whole":2,"real":2.0,"day":"2024-03-01","a b":{"c d":["x"]},"none":null}\n');
  expect(await schemaOf(openEngine(), `SELECT * EXCEPT (none) FROM '${cwd}/out/p-00000-of-00001'`)).toBe(
    'whole bigint, real double, day string, a b struct<c d:array<string>>',
  );
  expect(written('out/c')).toBe(`zip;filename\n007;${join(cwd, 'a+b c.csv')}\n`);
});

test('JavaScript comes from files too, and gives nested values', async () => {
  const fields = {
    pair: { path: 'code.js', name: 'pair' },
    list: { expression: '[n]', output_type: { type: 'array', items: { type: 'number' } } },
  };
  const { written } = await runBeam(
    { transforms: [ROWS, ...chain('made', { type: 'MapToFields', config: { language: 'javascript', fields } })] },
    { files: { 'code.js': 'function pair({ k, n }) { return { [k]: n } }' } },
  );
  expect(sortedLines(written('made')).at(-1)).toBe('"{""a"":null,""b"":7}",[7.0]');
});

test('a failure stops what depends on it, and nothing else', async () => {
  const { status, stderr, cwd } = await runBeam({
    transforms: [
      ROWS,
      ...chain('wrong', {
        type: 'AssertEqual',
        config: {
          elements: [
            { k: 'a', n: 1 },
            { n: 1, k: 'a' },
            { k: 'b', n: 7 },
          ],
        },
      }),
      ...chain('thrown', { type: 'Filter', config: { language: 'javascript', keep: 'k.x.y' } }),
      writeCsv('Rows'),
    ],
  });
  expect(status).toBe(1);
  expect(stderr).toContain('Missing: {"k": "a", "n": 1}. Unexpected: {"k": "a", "n": 2}.');
  expect(stderr).toMatch(/config\.keep#\d+\('a'\) threw TypeError/);
  expect(filesIn(cwd)).toEqual(['Rows-00000-of-00001', 'pipeline.yaml']);
});

test('a fault in the last step is found before the first is written', async () => {
  const { status, stderr, cwd } = await runBeam(`pipeline:
    - { type: Create, config: { elements: [{ quantity: 1 }] } }
    - { type: WriteToCsv, input: Create, config: { path: out } }
    - type: Sql
      input: Create
      config:
        query: SELECT quantty FROM PCOLLECTION`);
  expect(status).toBe(1);
  expect(stderr).toMatch(/UNRESOLVED_COLUMN.*pipeline\[2\]\.config\.query.*pipeline\.yaml, line 7.*`quantity`/s);
  expect(filesIn(cwd)).toEqual(['pipeline.yaml']);
});
