/** How the dialect is chosen, what it refuses, and where its errors point. */
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { failureOf, folderWith, openEngine, rowsOf, tsql } from '../engine/workspace.js';

const openPostgresql = () => openEngine({ dialect: 'postgresql', threads: 0 });

test('a query overrides the dialect of its engine', async () => {
  const engine = openPostgresql();
  expect(await rowsOf(engine, 'SELECT 7 / 2')).toEqual([[3]]);
  expect(await rowsOf(engine, 'SELECT 7 / 2', { dialect: 'spark' })).toEqual([[3.5]]);
  for await (const batch of engine.stream('SELECT 1; SELECT 7 / 2 AS "n";')) expect(batch.get(0).n).toBe(3);
  expect(String(await engine.explain('SELECT DISTINCT ON (g) g FROM generate_series(1, 2) g'))).toContain('Window');
  expect(() => engine.frame('SELECT 7 / 2')).toThrow('does not implement');
  expect((await failureOf(engine.sql('SELECT 1', { dialect: 'mysql' }))).code).toBe('INVALID_ARGUMENT');
});

test('parameters are numbered, and may repeat', async () => {
  const engine = openPostgresql();
  const sql = 'SELECT $2::int / $1, $2, 3 = ANY ($3) LIMIT $1';
  expect(await rowsOf(engine, sql, { params: [2, '7', [1, 3]] })).toEqual([[3, '7', true]]);
  expect((await failureOf(engine.sql('SELECT $2', { params: [1] }))).code).toBe('UNBOUND_SQL_PARAMETER');
  expect((await failureOf(engine.sql('SELECT $2', { params: { 1: 1, 2: 2 } }))).code).toBe('INVALID_ARGUMENT');
});

test('the command reads files, and binds numbered parameters', async () => {
  const path = join(folderWith({ 'a.csv': 'Id;Name\n7;x\n9;y\n' }), 'a.csv');
  const sql = `SELECT a."Id" / 2 AS half FROM '${path}' a JOIN read_csv('${path}', sep => ';') b USING (name) WHERE name ILIKE $1`;
  const run = await tsql(['query', '--dialect', 'postgresql', '--param', '1=X', sql]);
  expect([run.stdout, run.stderr]).toEqual(['half\n3\n', '']);
});

test('its functions run on worker threads, and Spark SQL does not list them', async () => {
  const engine = openEngine({ threads: 1, conf: { 'tsql.parallelBytes': 0 } });
  await engine.sql('CREATE TEMP VIEW v AS SELECT id FROM range(1000)');
  const sql = 'SELECT max(round(id / 8.0, 2)::text) FROM v';
  expect(await rowsOf(engine, sql, { dialect: 'postgresql' })).toEqual([['99.88']]);
  expect(String(await rowsOf(engine, 'SHOW FUNCTIONS'))).not.toContain('postgresql');
});

test.each([
  ['SELECT * FROM a ANTI JOIN b ON true', 'ANTI JOIN'],
  ['SELECT * FROM a x SEMI JOIN b ON true', 'SEMI JOIN'],
  ['SELECT * FROM a LEFT ANTI JOIN b ON true', 'ANTI JOIN'],
  ['SELECT * FROM a TABLESAMPLE SYSTEM (1)', 'TABLESAMPLE'],
  ['SELECT * FROM unnest(ARRAY[1]) WITH ORDINALITY', 'WITH ORDINALITY'],
  ['SELECT 1 INTO b', 'INTO'],
  ['SELECT 1 FOR UPDATE', 'FOR'],
  ['SELECT 1 ORDER BY 1 FETCH FIRST 1 ROW WITH TIES', 'WITH TIES'],
  ['(SELECT 1 LIMIT 1) ORDER BY 1', 'brackets'],
  ['SELECT a FROM t GROUP BY ROLLUP (a)', 'ROLLUP'],
  ['SELECT 1 GROUP BY ()', 'empty grouping set'],
  ['SELECT sum(1) OVER (ORDER BY 1 ROWS 1 PRECEDING EXCLUDE TIES)', 'EXCLUDE'],
  ['SELECT (1, NULL) = (1, NULL)', 'rows'],
  ['SELECT 1 < ALL (SELECT 1)', '< ALL'],
  ["SELECT 'a' SIMILAR TO 'a'", 'SIMILAR TO'],
  ['SELECT \'a\' COLLATE "C"', 'COLLATE'],
  ["SELECT now() AT TIME ZONE 'UTC'", 'AT TIME ZONE'],
  ["SELECT a ->> 'b'", '->>'],
  ['SELECT 1 <=> 1', '<=>'],
  ["SELECT 'a' ~ '\\ba'", '\\b'],
  ["SELECT 'a' ~ '[[:alpha:]]'", '[[:alpha:]]'],
  ["SELECT regexp_replace('ab', 'a|ab', '')", 'alternatives'],
  ["SELECT '{}'::jsonb", 'jsonb'],
  ["SELECT 'a'::char(3)", 'char'],
  ['SELECT now()::timestamp(0)', 'timestamp(0)'],
  ['SELECT now()::text', 'TIMESTAMP to STRING'],
  ["SELECT interval '1.5 months'", '1.5 months'],
  ["SELECT interval '1 month' / 2", '/'],
  ["SELECT to_char(current_date, 'Month')", 'Month'],
  ["SELECT substring('a' FROM 'a')", 'substring'],
  ['SELECT nvl(1, 2)', 'nvl'],
  ['SELECT 0x1F', '0x1F'],
  ['SELECT 1e100', '38 digits'],
  ["SELECT E'\\xc3\\xa9'", '\\xc3'],
  ['INSERT INTO t VALUES (1)', 'INSERT'],
])('%s is refused by name', async (sql, name) => {
  const { code, message, line } = await failureOf(openPostgresql().sql(sql));
  expect({ code, message, line }).toEqual({ code: 'NOT_IMPLEMENTED', message: expect.stringContaining(name), line: 1 });
});

test.each([
  ['SELECT 1 +\n  FROM t', 2, 3],
  ['SELECT 1 BETWEEN 2\nFROM t', 2, 1],
  ['SELECT CASE WHEN true ELSE 1 END', 1, 23],
  ['SELECT * FROM a LEFT RIGHT JOIN b ON true', 1, 22],
  ['SELECT * FROM a OUTER JOIN b ON true', 1, 17],
  ['SELECT * FROM a JOIN b', 1, 23],
  ['SELECT 1 WHERE true, false', 1, 20],
  ['SELECT 1 LIMIT 1, 2', 1, 17],
  ['SELECT `a`', 1, 8],
  ["SELECT\n 'a", 2, 2],
  ['SELECT (1', 1, 8],
])('the syntax error in %j has a place', async (sql, line, column) => {
  expect(await failureOf(openPostgresql().sql(sql))).toMatchObject({ code: 'PARSE_SYNTAX_ERROR', line, column });
});

test.each(['1 / 0', '1.0 / 0', '(-2147483647 - 1) / -1', 'sqrt(-1)', 'ln(0)', "'1.5'::int", "substr('a', 1, -1)"])(
  '%s fails, with a place',
  async (expression) => {
    expect((await failureOf(openPostgresql().sql(`SELECT\n${expression}`))).line).toBe(2);
  },
);

test('long and deep queries are answered, or refused as too large', async () => {
  const engine = openPostgresql();
  const numbers = Array.from({ length: 20_000 }, (_, i) => i);
  const choices = numbers.slice(0, 1000).map((i) => `999 = ${i}`);
  const nested = `${'abs(1 - '.repeat(40)}0${')'.repeat(40)}`;
  expect(await rowsOf(engine, `SELECT 7 IN (${numbers}), ${choices.join(' OR ')}, ${nested}`)).toEqual([
    [true, true, 0],
  ]);
  for (const expression of [`${'('.repeat(600)}1${')'.repeat(600)}`, numbers.slice(0, 600).join(' + ')]) {
    expect((await failureOf(engine.sql(`SELECT ${expression}`))).code).toBe('LIMIT_EXCEEDED');
  }
});
