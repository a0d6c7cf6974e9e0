import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { CLI } from '../engine/workspace.js';
import { engine, fileOf, newPath, query, tableOf, textOf } from './files.js';

function print(sql, ...args) {
  const run = spawnSync(process.execPath, [CLI, 'query', '--threads', '0', ...args], {
    input: sql,
    encoding: 'utf8',
  });
  expect(run.status, run.stderr).toBe(0);
  return run;
}

async function writeAsSpark(format, sql, options = '') {
  const folder = newPath('folder');
  await engine.sql(
    `INSERT OVERWRITE DIRECTORY '${folder}' USING ${format} ${options && `OPTIONS (${options})`} ${sql}`,
  );
  const parts = readdirSync(folder).filter((name) => name.startsWith('part'));
  return parts.map((name) => textOf(join(folder, name))).join('');
}

const EVERY_TYPE = [
  'true',
  '-128Y',
  '32767S',
  '-2147483648',
  '9007199254740993L',
  '1.1F',
  '-1.7976931348623157E308D',
  "double('NaN')",
  '-0.05BD',
  '12345678901234567890.123456789012345678BD',
  "''",
  `' a,"b"\\r\\n\\\\\\u0001é'`,
  "X'00FF5C7834312C'",
  "DATE'0001-01-01'",
  "TIMESTAMP'1969-12-31 23:59:59.000001'",
  "TIMESTAMP_NTZ'2024-02-29 01:02:03'",
  "INTERVAL '1-2' YEAR TO MONTH",
  "INTERVAL '1 02:03:04.5' DAY TO SECOND",
  "array(named_struct('a', 1, 'b', DATE'2024-01-02'), NULL)",
  "map(1, 'x', 2, NULL)",
];

describe('round trips', () => {
  test.each(['csv', 'tsv', 'json', 'jsonl'])('every type survives %s', async (format) => {
    const sql = `SELECT ${EVERY_TYPE.map((value, i) => `if(id = 0, ${value}, NULL) AS c${i}`)} FROM range(2)`;
    const [expected, path] = [await query(sql), newPath(format)];
    print(sql, '-o', path);
    expect(await query(`FROM ${tableOf(path, { schema: expected.schema })}`)).toEqual(expected);
  });

  test('random values are printed as CAST prints them, and read back the same', async () => {
    const ordinary = fc.tuple(fc.integer(), fc.integer({ min: 1, max: 1e6 })).map(([a, b]) => a / b);
    const row = fc.tuple(
      fc.oneof(
        fc.double({ noNaN: true, noDefaultInfinity: true }),
        ordinary,
        fc.integer().map((n) => n / 100),
      ),
      fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
      fc.date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true }),
      fc.string({ unit: fc.constantFrom(...'a,"\n\r\\ é\t'), maxLength: 40 }),
    );
    const rows = fc.sample(row, { seed: 5, numRuns: 3000 });
    const lines = rows.map(
      ([d, n, t, s]) => `{"d":${d.toExponential()},"n":${n},"t":"${t.toISOString()}","s":${JSON.stringify(s)}}\n`,
    );
    const source = tableOf(fileOf(lines.join(''), 'jsonl'), { schema: 'd double, n bigint, t timestamp, s string' });
    const sql = `SELECT *, date(t) AS day FROM ${source}`;
    const expected = await query(sql);
    expect(expected.rows.map(([d]) => Number(d))).toEqual(rows.map(([d]) => d + 0));

    const { stdout } = print(sql);
    expect(parse(stdout, { from: 2 })).toEqual(expected.rows);
    expect(await query(`FROM '${fileOf(stdout)}'`)).toEqual(expected);
    const printed = JSON.parse(print(sql, '--format', 'json').stdout);
    expect(printed.map(({ d, t, s }) => [d, new Date(t), s])).toEqual(rows.map(([d, , t, s]) => [d + 0, t, s]));
  });
});

describe("tsql's defaults", () => {
  const sql = "SELECT '' AS a, NULL AS b, 1.50 AS a";

  test.each([
    [[], 'a,b,a\n"",,1.50\n'],
    [['--format', 'jsonl'], '{"a":"","b":null,"a0":1.50}\n'],
    [['--format', 'json', '--omit-nulls'], '[\n{"a":"","a0":1.50}\n]\n'],
    [['--option', 'sep=.', '--option', 'header=false'], '"".."1.50"\n'],
  ])('%j', (args, text) => expect(print(sql, ...args).stdout).toBe(text));

  test('no rows are still a JSON array', () => {
    expect(JSON.parse(print(`${sql} LIMIT 0`, '--format', 'json').stdout)).toEqual([]);
  });

  test('formulas give one warning, or are neutralised', () => {
    const formulas = "VALUES ('=1+1', -1), ('@x', -2), ('-5', -3) AS t(s, n)";
    const plain = print(formulas);
    expect([plain.stdout, plain.stderr.match(/escapeFormulas/g).length]).toEqual(['s,n\n=1+1,-1\n@x,-2\n-5,-3\n', 1]);
    const escaped = { stdout: "s,n\n'=1+1,-1\n'@x,-2\n-5,-3\n", stderr: '' };
    expect(print(formulas, '--option', 'escapeFormulas=true')).toMatchObject(escaped);
  });
});

// The expected text is what Spark 4.1 writes.
describe("Spark's defaults", () => {
  const sql = `SELECT ' a ' AS s, 'x"y' AS q, '' AS e, string(NULL) AS n, TIMESTAMP'2024-01-02 03:04:05.123456' AS t`;

  test.each([
    ['csv', '', 'a,"x\\"y","",,2024-01-02T03:04:05.123Z\n'],
    [
      'csv',
      `header true, sep ';', escape '"', nullValue 'NA', timestampFormat 'yyyy'`,
      's;q;e;n;t\na;"x""y";"";NA;2024\n',
    ],
    ['csv', 'escapeQuotes false', 'a,x"y,"",,2024-01-02T03:04:05.123Z\n'],
    ['csv', 'quoteAll true', '"a","x\\"y","","","2024-01-02T03:04:05.123Z"\n'],
    ['json', '', '{"s":" a ","q":"x\\"y","e":"","t":"2024-01-02T03:04:05.123Z"}\n'],
  ])('%s %s', async (format, options, text) => expect(await writeAsSpark(format, sql, options)).toBe(text));

  test('text', async () => {
    expect(await writeAsSpark('text', "VALUES ('a,\"b'), (NULL)")).toBe('a,"b\n\n');
  });

  test('an unknown option is refused', () => expect(writeAsSpark('csv', sql, 'heder true')).rejects.toThrow('heder'));
});
