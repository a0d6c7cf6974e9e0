import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { expect, test } from 'vitest';
import { folderWith, tsql } from '../engine/workspace.js';
import { create, runBeam, sortedLines, writeCsv } from './workspace.js';

test('the example joins three inputs', async () => {
  const cwd = folderWith();
  cpSync(new URL('../../examples/beam-join', import.meta.url), cwd, { recursive: true });
  expect((await tsql(['run', 'pipeline.yaml'], { cwd })).status).toBe(0);
  expect(sortedLines(readFileSync(join(cwd, 'out/deliveries.csv-00000-of-00001'), 'utf8'))).toEqual([
    'part,depot,quantity,route',
    ',Chur,10,east',
    'nut,Basel,120,north',
    'nut,Chur,40,east',
    'washer,Sion,75,',
  ]);
});

// Each line of joins.jsonl has a random config, and the SQL that Beam 2.78 makes of it.
test('Join gives what DuckDB gives for the SQL that Beam would run', async () => {
  const lines = readFileSync(new URL('joins.jsonl', import.meta.url), 'utf8')
    .trim()
    .split('\n');
  const cases = lines.map((line) => JSON.parse(line));
  const tables = {
    a: {
      own: 'x',
      rows: [
        [1, 1, 10],
        [2, 1, 11],
        [2, 2, 12],
        [null, 3, 13],
        [5, null, 14],
      ],
    },
    b: {
      own: 'y',
      rows: [
        [1, 1, 20],
        [2, 2, 21],
        [3, 2, 22],
        [null, null, 23],
      ],
    },
    c: {
      own: 'z',
      rows: [
        [1, 1, 30],
        [1, 2, 31],
        [2, 2, 32],
        [4, 4, 33],
      ],
    },
    d: {
      own: 'w',
      rows: [
        [1, 1, 40],
        [2, 2, 41],
        [3, 3, 42],
        [6, null, 43],
      ],
    },
  };
  const duckdb = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
  const transforms = [];
  for (const [name, { own, rows }] of Object.entries(tables)) {
    transforms.push(
      create(
        name,
        rows.map(([id, k, value]) => ({ id, k, [own]: value })),
      ),
    );
    const values = rows.map((row) => `(${row.map(String).join()})`).join();
    await duckdb.run(`CREATE TABLE ${name} AS FROM (VALUES ${values}) t(id, k, ${own})`);
  }
  for (const [i, { inputs, config }] of cases.entries()) {
    const input = Object.fromEntries(inputs.map((name) => [name, name]));
    transforms.push({ type: 'Join', name: `j${i}`, input, config }, writeCsv(`j${i}`));
  }
  const { written } = await runBeam({ transforms });
  for (const [i, { sql }] of cases.entries()) {
    const rows = (await duckdb.runAndReadAll(sql)).getRows().map((row) => row.join());
    expect(sortedLines(written(`j${i}`)).slice(1), sql).toEqual(rows.sort());
  }
});

test('Join numbers repeated names, expands a star, and lets an input wait for its equality', async () => {
  const input = { a: 'A', b: 'B', c: 'C' };
  const joined = (name, config) => [{ type: 'Join', name, input, config }, writeCsv(name)];
  const { written } = await runBeam({
    transforms: [
      create('A', [{ id: 1, 'x.y': 2 }]),
      create('B', [{ id: 1, b: 3 }]),
      create('C', [{ id: 1, id1: 4 }]),
      ...joined('all', { equalities: 'id' }),
      ...joined('star', { equalities: 'id', fields: { b: '*', a: { id0: 'x.y' }, c: ['*'] } }),
      ...joined('waits', {
        equalities: [
          { a: 'id', c: 'id' },
          { b: 'id', c: 'id' },
        ],
      }),
    ],
  });
  expect(written('all')).toBe('id,x.y,id0,b,id1,id10\n1,2,1,3,1,4\n');
  expect(written('star')).toBe('id,b,id0,id1,id10\n1,3,2,1,4\n');
  expect(written('waits')).toBe('id,x.y,id0,id1,id2,b\n1,2,1,4,1,3\n');
});

test('TwoInputJoin has the eight types of StreamSets, and its options', async () => {
  const inner = ['2,nut,D1', '2,nut,D2'];
  const cross = ['1,bolt', '2,nut'].flatMap((left) => ['2,D1', '2,D2', '3,D3'].map((right) => `${left},${right}`));
  const cases: [object, string[]][] = [
    [{ join_type: 'Cross' }, ['id,part,id,depot', ...cross]],
    [{ join_type: 'Inner' }, ['id,part,depot', ...inner]],
    [{ join_type: 'Left outer' }, ['id,part,depot', '1,bolt,', ...inner]],
    [{ join_type: 'right_outer' }, ['id,part,depot', ...inner, '3,,D3']],
    [{ join_type: 'full_outer' }, ['id,part,depot', '1,bolt,', ...inner, '3,,D3']],
    [{ join_type: 'left_semi' }, ['id,part', '2,nut']],
    [{ join_type: 'left_anti' }, ['id,part', '1,bolt']],
    [{ join_type: 'right_anti' }, ['id,depot', '3,D3']],
    [{ left_prefix: 'l_', right_prefix: 'r_', cache: true, validate: 'one-to-many' }, ['id,l_part,r_depot', ...inner]],
    [
      { matching_fields: null, condition: 'next(left.id) = right.id AND depot > "D1"', right_prefix: 'r_' },
      ['id,part,r_id,r_depot', '1,bolt,2,D2', '2,nut,3,D3'],
    ],
  ];
  const joined = (name, config) => ({
    type: 'TwoInputJoin',
    name,
    input: { right: 'Right', left: 'Left' },
    config: { matching_fields: ['id'], ...config },
  });
  const transforms = [
    create('Left', [
      { id: 1, part: 'bolt' },
      { id: 2, part: 'nut' },
    ]),
    create('Right', [
      { id: 2, depot: 'D1' },
      { id: 2, depot: 'D2' },
      { id: 3, depot: 'D3' },
    ]),
    ...cases.flatMap(([config], i) => [joined(`j${i}`, config), writeCsv(`j${i}`)]),
    { type: 'WriteToJson', input: 'j3', config: { path: 'records', omit_nulls: true } },
    joined('invalid', { validate: 'many-to-one' }),
    writeCsv('invalid'),
  ];
  const { written, status, stderr } = await runBeam(
    JSON.stringify({ options: { preprocessing_script: 'udfs.js' }, pipeline: { transforms } }),
    { files: { 'udfs.js': "(engine) => engine.udf('next', (n) => n + 1, { returns: 'bigint' })" } },
  );
  expect([status, stderr]).toEqual([1, expect.stringContaining('many-to-one')]);
  cases.forEach(([config, lines], i) => expect(sortedLines(written(`j${i}`)), JSON.stringify(config)).toEqual(lines));
  expect(written('records').split('\n')).toContain('{"id":3,"depot":"D3"}');
  expect(() => written('invalid')).toThrow('ENOENT');
});
