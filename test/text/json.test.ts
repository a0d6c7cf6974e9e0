import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { engine, fileOf, manyRows, query, readJson } from './files.js';

describe('arrangements', () => {
  test.each([
    ['lines', '{"a":1,"b":"x"}\n\n{ "b" : null , "\\u0061" : 2 }'],
    ['an array', '\ufeff[{"a":1,"b":"x"},{"a":2}]'],
    ['an indented array', JSON.stringify([{ a: 1, b: 'x' }, { a: 2 }], null, 2)],
    ['arrays one after another', '[]\n[{"a":1,"b":"x"}]\n[]\n[{"a":2}]\n'],
    ['documents', '{\n  "a": 1,\n  "b": "x"\n}\n{"a": 2}'],
    ['documents that break after a comma', '{"a": 1,\n "b": "x"}\n{"a": 2}'],
  ])('%s', async (_, content) => {
    const rows = [
      ['1', 'x'],
      ['2', null],
    ];
    expect(await readJson(content)).toEqual({ schema: 'a bigint, b string', rows, warnings: [] });
  });
});

test('one document with an element on each line', async () => {
  expect((await readJson('{"items":[{"a":1},\n{"a":2}]}')).rows).toEqual([['[{1}, {2}]']]);
});

describe('types', () => {
  const lines = (values) => values.map((value) => `{"v":${value}}\n`).join('');

  test.each([
    [['9007199254740993'], 'bigint', ['9007199254740993']],
    [['123456789012345678901234567890'], 'decimal(30,0)', ['123456789012345678901234567890']],
    [['0.1234567890123456789', '2'], 'decimal(20,19)', ['0.1234567890123456789', '2.0000000000000000000']],
    [['1', '2.5', '"NaN"'], 'double', ['1.0', '2.5', 'NaN']],
    [['1e999'], 'string', ['1e999']],
    [['1.50', '"a"', '{"b": [1]}'], 'string', ['1.50', 'a', '{"b":[1]}']],
    [['"007"', '"2024-01-02"'], 'string', ['007', '2024-01-02']],
    [['null'], 'string', [null]],
    [
      ['[]', '[{"n":3}]', '[{"__proto__":true}]'],
      'array<struct<n:bigint,__proto__:boolean>>',
      ['[]', '[{3, null}]', '[{null, true}]'],
    ],
  ])('%j is %s', async (values, type, expected) => {
    const { schema, rows } = await readJson(lines(values));
    expect([schema, rows.flat()]).toEqual([`v ${type}`, expected]);
  });

  test.each([
    ['{"v":2.5}', 'v double, t struct<a:bigint>'],
    ['{"w":1}', 'v bigint, t struct<a:bigint>, w bigint'],
    ['{"t":{"b":1}}', 'v bigint, t struct<a:bigint,b:bigint>'],
  ])('%s past the sample widens the table', async (last, schema) => {
    expect((await readJson(manyRows(`{"v":1,"t":{"a":1}}${' '.repeat(200)}\n`) + last)).schema).toBe(schema);
  });

  test('an empty array takes its type from another file, in either order', async () => {
    const paths = [fileOf('{"t":[]}', 'json'), fileOf('{"t":[{"n":3}]}', 'json')];
    for (const order of [paths, paths.toReversed()]) {
      engine.register('both', order);
      expect((await query('FROM both')).schema).toBe('t array<struct<n:bigint>>');
    }
  });

  test('strings agree with JSON.parse', async () => {
    const strings = fc.sample(fc.string({ unit: 'binary' }), { seed: 4, numRuns: 300 }).concat('"\\/\b\f\n\r\t');
    const escaped = (text) =>
      JSON.stringify(text).replace(/[\u0100-\uffff]/g, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, '0')}`);
    expect((await readJson(lines(strings.map(escaped)))).rows.flat()).toEqual(strings);
  });
});

describe('malformed JSON', () => {
  test.each([
    ['{"a":1}\n{"a":01}', 2, 7],
    ['{"a":1}\n{"é":1,}', 2, 8],
    ['{"a":1\n{"a":2}', 1, 7],
    ['{"a":1} x', 1, 9],
    ['{"a":1}\n5', 2, 1],
    ['[{"a":1}\n {"a":2}]', 2, 2],
    ['[{"a":1},2]', 1, 10],
  ])('%j fails at its place', (content, line, column) =>
    expect(readJson(content)).rejects.toMatchObject({ code: 'MALFORMED_RECORD_IN_PARSING', line, column }),
  );

  test('an array that was cut short fails', () => expect(readJson('[{"a":1},')).rejects.toThrow('cut short'));

  test('a bad value fails a query that does not read it', async () => {
    const path = fileOf(`${manyRows('{"a":1,"b":[2]}\n')}{"a":1,"b":[2,]}\n`, 'jsonl');
    await expect(query(`SELECT count(a) FROM '${path}'`)).rejects.toMatchObject({ line: 9376 });
  });
});
