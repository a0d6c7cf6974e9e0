import { describe, expect, test } from 'vitest';
import { engine, fileOf, manyRows, query, readCsv } from './files.js';

const column = (values) => `k;v\n${values.map((value) => `k;${value}\n`).join('')}`;
const typeAndValues = ({ schema, rows }) => [schema.replace('k string, v ', ''), rows.map((row) => row[1])];

describe('inference', () => {
  test.each([
    [['1', '-9223372036854775808', ''], 'bigint', ['1', '-9223372036854775808', null]],
    [['1', '2.5', '1e3', 'NaN', '-inf'], 'double', ['1.0', '2.5', '1000.0', 'NaN', '-Infinity']],
    [['0.30000000000000004', '1.000000000000000056e-01'], 'double', ['0.30000000000000004', '0.1']],
    [['9223372036854775808', '1'], 'decimal(19,0)', ['9223372036854775808', '1']],
    [['9007199254740993', '2.5'], 'decimal(17,1)', ['9007199254740993.0', '2.5']],
    [['1.0000000000000001'], 'decimal(17,16)', ['1.0000000000000001']],
    [['1,5', '1.234,25'], 'double', ['1.5', '1234.25']],
    [['TRUE', 'false'], 'boolean', ['true', 'false']],
    [
      ['2024-02-29', '2024/3/1', '5 Mar 2024', 'March 6, 2024'],
      'date',
      ['2024-02-29', '2024-03-01', '2024-03-05', '2024-03-06'],
    ],
    [['01.02.2024', '31.01.2024'], 'date', ['2024-02-01', '2024-01-31']],
    [['1/2/2024', '1/31/2024 3:04 PM'], 'timestamp', ['2024-01-02 00:00:00', '2024-01-31 15:04:00']],
    [['2024-01-02T03:04:05.123456+01:00'], 'timestamp', ['2024-01-02 02:04:05.123456']],
  ])('%j is %s', async (values, type, expected) => {
    expect(typeAndValues(await readCsv(column(values)))).toEqual([type, expected]);
  });

  test.each([
    [['00420', '73301']],
    [['+41791234567']],
    [['1'.repeat(39)]],
    [['1e999']],
    [['12E3']],
    [['0x10']],
    [['NA', 'null', 'NaN']],
    [['yes', 'NO']],
    [['192.168.100.200']],
    [['2023-02-29']],
    [['01/02/24']],
    [['2024-01-02 03:04:05.123456789']],
    [['1', 'true']],
  ])('%j stays text', async (values) => {
    expect(typeAndValues(await readCsv(column(values)))).toEqual(['string', values]);
  });

  test.each([
    [['01/02/2024'], { dateFormat: 'dd/MM/yyyy' }, ['date', ['2024-02-01']]],
    [['1,234'], { decimalSeparator: ',' }, ['double', ['1.234']]],
    [['12.000'], { decimalSeparator: ',' }, ['bigint', ['12000']]],
    [['1', 'NA'], { nullValue: 'NA' }, ['bigint', ['1', null]]],
  ])('%j stays text until %j settles it', async (values, option, settled) => {
    const unsure = await readCsv(column(values));
    expect(typeAndValues(unsure)).toEqual(['string', values]);
    expect(unsure.warnings).toEqual([expect.stringContaining(Object.keys(option)[0])]);
    expect(typeAndValues(await readCsv(column(values), option))).toEqual(settled);
  });

  test('one column can prove the decimal separator for another', async () => {
    expect((await readCsv('a;b\n1,5;12.000\n')).rows).toEqual([['1.5', '12000']]);
  });

  test('an empty field is NULL, and two quotes are the empty string', async () => {
    expect(typeAndValues(await readCsv(column(['', '""'])))).toEqual(['string', [null, '']]);
  });
});

describe('a value past the sample', () => {
  const padding = 'x'.repeat(200);
  test.each([
    ['1', '2.5', 'double', '2.5'],
    ['1', '007', 'string', '007'],
    ['9007199254740993', '0.5', 'decimal(17,1)', '0.5'],
    ['0.5', '9007199254740993', 'decimal(17,1)', '9007199254740993.0'],
    ['', '5', 'bigint', '5'],
    ['true', 'maybe', 'string', 'maybe'],
    ['2024-01-02', '2024-01-02 03:04:05', 'timestamp', '2024-01-02 03:04:05'],
    ['01/02/2024', '13/02/2024', 'date', '2024-02-13'],
    ['p', '"q,r"', 'string', 'q,r'],
  ])('%j, then %j', async (usual, last, type, value) => {
    const { schema, rows } = await readCsv(`v,k\n${manyRows(`${usual},${padding}\n`)}${last},x\n`);
    expect([schema, rows.at(-1)[0]]).toEqual([`v ${type}, k string`, value]);
  });

  test('counts in a sum', async () => {
    const path = fileOf(`n\n${'1\n'.repeat(100_000)}2.5\n`);
    expect((await query(`SELECT sum(n) FROM '${path}'`)).rows).toEqual([['100002.5']]);
  });

  test('does not change the type of a stream', async () => {
    const types = new Set();
    for await (const batch of engine.stream(`FROM '${fileOf(`n\n${'1\n'.repeat(700_000)}2.5\n`)}'`)) {
      types.add(String(batch.schema.fields[0].type));
    }
    expect([...types]).toEqual(['Float64']);
  });
});
