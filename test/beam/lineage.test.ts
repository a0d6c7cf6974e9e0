import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { filesIn, folderWith, tsql } from '../engine/workspace.js';
import { create, runBeam, writeCsv } from './workspace.js';

/** Each column as `name = sources | influences`. */
function summaries(stdout) {
  const nameOf = ({ source, column, roles = [] }) => [`${source}.${column}`, ...roles].join(':');
  const summary = ({ name, computedFrom, influencedBy }) =>
    [name, '=', ...computedFrom.map(nameOf), '|', ...influencedBy.map(nameOf)].join(' ');
  return Object.fromEntries(JSON.parse(stdout).outputs.map(({ name, columns }) => [name, columns.map(summary)]));
}

const QUERIES = {
  'SELECT x + y AS s, 1 AS one FROM a WHERE k > 0 AND x > 0': [
    's = A.x A.y | A.k:filter',
    'one = | A.k:filter A.x:filter',
  ],
  'SELECT z FROM a JOIN b USING (k)': ['z = B.z | A.k:join B.k:join'],
  'SELECT k FROM a FULL JOIN b USING (k)': ['k = A.k B.k |'],
  'SELECT count(*) AS n, sum(x) FILTER (WHERE y > 0) AS s FROM a GROUP BY k': [
    'n = | A.k:group',
    's = A.x | A.k:group A.y:filter',
  ],
  'SELECT k, max(x) AS m FROM a GROUP BY ROLLUP (k)': ['k = A.k |', 'm = A.x | A.k:group'],
  'SELECT k, rank() OVER (PARTITION BY x ORDER BY y) AS r FROM a': ['k = A.k |', 'r = A.x A.y |'],
  'SELECT x FROM a ORDER BY y LIMIT 1': ['x = A.x | A.y:order'],
  'SELECT x FROM a UNION ALL SELECT z FROM b WHERE k > 0': ['x = A.x B.z | B.k:filter'],
  'SELECT x FROM a EXCEPT SELECT z FROM b': ['x = A.x | B.z:join'],
  'SELECT x, (SELECT max(z) FROM b WHERE b.k = a.k) AS m FROM a': ['x = A.x |', 'm = B.z | A.k:filter B.k:filter'],
  'SELECT x FROM a WHERE EXISTS (SELECT z FROM b WHERE b.k = y)': ['x = A.x | A.y:filter B.k:filter'],
  'SELECT x FROM a WHERE y IN (SELECT z FROM b)': ['x = A.x | A.y:filter B.z:filter'],
  'SELECT k, explode(transform(array(x), v -> v + y)) AS e FROM a': ['k = A.k | A.x:join A.y:join', 'e = A.x A.y |'],
  'WITH c AS (FROM a) SELECT p.x FROM c p JOIN c q ON p.k = q.y': ['x = A.x | A.k:join A.y:join'],
  'WITH RECURSIVE r(p, q, s) AS (FROM a UNION ALL SELECT q, s, 0 FROM r) SELECT p, s FROM r': [
    'p = A.k A.x A.y |',
    's = A.y |',
  ],
};

test('lineage tells what a column is computed from, apart from what chooses its rows', async () => {
  const queries = Object.keys(QUERIES).flatMap((query, i) => [
    { type: 'Sql', name: `q${i}`, input: { a: 'A', b: 'B' }, config: { query } },
    { ...writeCsv(`q${i}`), name: query },
  ]);
  const steps = [
    { type: 'Filter', config: { keep: 'y > 0' } },
    { type: 'MapToFields', config: { language: 'javascript', fields: { key: 'k', out: 'process.exit(x)' } } },
    { type: 'Combine', config: { group_by: [], combine: { n: { value: 'key', fn: 'count' }, out: 'max' } } },
  ];
  const transforms = [
    create('A', [{ k: 1, x: 2, y: 3 }]),
    create('B', [{ k: 1, z: 4 }]),
    ...queries,
    { type: 'chain', input: 'A', transforms: steps },
    { ...writeCsv('chain'), name: 'chained' },
  ];
  const { stdout, stderr, cwd } = await runBeam({ transforms }, { command: ['lineage'] });
  expect(stderr).toBe('');
  expect(summaries(stdout)).toEqual({ ...QUERIES, chained: ['n = | A.y:filter', 'out = A.x | A.y:filter'] });
  expect(filesIn(cwd)).toEqual(['pipeline.yaml']);
});

test('lineage follows the actions of an SDLB project, and then its stored history too', async () => {
  const cwd = folderWith();
  cpSync(new URL('../../examples/sdlb', import.meta.url), join(cwd, 'examples/sdlb'), { recursive: true });
  const project = ['-c', 'examples/sdlb/config'];
  async function sourcesOfKm() {
    const { 'btl-distances': columns } = summaries((await tsql(['lineage', ...project], { cwd })).stdout);
    return columns.at(-1).split(' | ')[0];
  }
  const files = filesIn(cwd);
  const staged = 'km = ext-airports.latitudeDeg ext-airports.longitudeDeg';
  expect(await sourcesOfKm()).toBe(staged);
  expect(filesIn(cwd)).toEqual(files);
  await tsql(['run', ...project, '--feed-sel', '.*'], { cwd });
  expect(await sourcesOfKm()).toBe(`${staged} int-airports.latitude int-airports.longitude`);
});

test('in Mermaid, names stay text', async () => {
  const query = 'SELECT `"] --> x["<b>` AS `end` FROM PCOLLECTION WHERE `%%k` > 0';
  const transforms = [
    create('A\n', [{ '"] --> x["<b>': 1, '%%k': 2 }]),
    { type: 'Sql', config: { query } },
    { type: 'LogForTesting' },
  ];
  const { stdout } = await runBeam({ type: 'chain', transforms }, { command: ['lineage', '--format', 'mermaid'] });
  expect(stdout.split('\n').map((line) => line.trim())).toEqual([
    'flowchart LR',
    'subgraph s0["A#10;"]',
    's0_0["#34;#93; #45;#45;#62; x#91;#34;#60;b#62;"]',
    's0_1["#37;#37;k"]',
    'end',
    'subgraph o0["LogForTesting"]',
    'o0_0["end"]',
    'end',
    's0_0 --> o0_0',
    's0_1 -. filter .-> o0',
    '',
  ]);
});
