import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TsqlError } from '../../planner/errors.js';
import { parseExpression, parseStatements } from '../../planner/sql/parse.js';

const MANY = 5000;

test.each([
  ['brackets', `SELECT ${'('.repeat(MANY)}1${')'.repeat(MANY)}`],
  ['calls', `SELECT ${'f('.repeat(MANY)}1${')'.repeat(MANY)}`],
  ['subqueries', `${'SELECT * FROM ('.repeat(MANY)}SELECT 1${')'.repeat(MANY)}`],
  ['types', `SELECT a::${'array<'.repeat(MANY)}`],
  ['a sum', `SELECT 1${' + 1'.repeat(MANY)}`],
  ['sums of sums', `SELECT ${'('.repeat(50)}1${`${' + 1'.repeat(100)})`.repeat(50)}`],
  ['subscripts', `SELECT a${'[0]'.repeat(MANY)}`],
  ['joins', `FROM t${' JOIN t'.repeat(MANY)}`],
  ['EXCEPT', `TABLE t${' EXCEPT TABLE t'.repeat(MANY)}`],
])('too deep a tree is refused: %s', (_, text) => {
  expect(() => parseStatements(text)).toThrow(expect.objectContaining({ code: 'LIMIT_EXCEEDED' }));
});

test('lists, OR and UNION ALL are flat', () => {
  expect(parseExpression(`a IN (0${', 1'.repeat(99_999)})`).items.length).toBe(100_000);
  expect(parseStatements(`VALUES (0, 0)${', (1, 2)'.repeat(99_999)}`)[0].query.rows.length).toBe(100_000);
  expect(parseExpression(`a${' OR b = 1'.repeat(MANY)}`).operands.length).toBe(MANY + 1);
  expect(parseStatements(`SELECT 1${' UNION ALL SELECT 1'.repeat(MANY)}`)[0].query.inputs.length).toBe(MANY + 1);
});

test('damaged SQL parses or gives a TsqlError', () => {
  const statements = [
    "WITH c ( x ) AS ( VALUES ( 1.5 , x'0f' ) ) SELECT /*+ h ( c ) */ c . * EXCEPT ( x ) FROM c LEFT JOIN 'f' USING ( x )",
    "SELECT CASE WHEN a [ 0 ] LIKE ANY ( 'b' ) THEN INTERVAL - '1' DAY END , f ( x -> x :: map < int , date > , ? )",
    'SELECT sum ( a ) OVER ( ORDER BY b ROWS 1 PRECEDING ) FROM t TABLESAMPLE ( 5 PERCENT ) GROUP BY CUBE ( a ) LIMIT 1e9',
    "CREATE TABLE IDENTIFIER ( 't' ) ( a decimal ( 9 , 2 ) ) USING csv OPTIONS ( k 'v' ) ; SET TIME ZONE INTERVAL 1 HOUR",
  ].map((text) => text.split(' '));
  const word = fc.oneof(fc.constantFrom(...statements.flat()), fc.string({ maxLength: 3 }));
  const edit = fc.tuple(fc.nat(30), fc.nat(2), fc.array(word, { maxLength: 2 }));
  const property = fc.property(fc.constantFrom(...statements), fc.array(edit, { maxLength: 3 }), (words, edits) => {
    const damaged = edits.reduce((old, [at, removed, added]) => old.toSpliced(at, removed, ...added), words);
    try {
      return parseStatements(damaged.join(' ')).length > 0;
    } catch (error) {
      return error instanceof TsqlError;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 5000 });
});
