import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseDataType, parseExpression, parseStatements } from '../../planner/sql/parse.js';
import { printSql } from '../../planner/sql/print.js';
import { printValue } from '../../planner/sql/print/literal.js';
import { generateQuery } from '../generator/queries.js';
import { readCases } from '../recorded-cases.js';
import { changedByPrinting, shapeOf } from './round-trip.js';

const print = (text) => printSql(parseStatements(text)[0]).text;

function expectRoundTrip(texts) {
  expect(changedByPrinting(texts)).toEqual({ changed: [], parsed: texts.length });
}

describe('parsing a printed tree gives the same tree', () => {
  test('for generated queries', () => {
    expectRoundTrip(Array.from({ length: 60 }, (_, seed) => generateQuery(seed).sql));
  });

  test.each(['queries', 'functions'])('for the recorded cases of %s', (area) => {
    const folder = new URL(`../${area}/cases/`, import.meta.url);
    const cases = readdirSync(folder).flatMap((file) => readCases(new URL(file, folder)));
    const texts = cases.map(({ text }) => (/^(select|with|values|from)\b/i.test(text) ? text : `SELECT ${text}`));
    const { changed, parsed } = changedByPrinting(texts);
    expect(changed).toEqual([]);
    expect(parsed).toBeGreaterThan(texts.length * 0.8);
  });

  test('for every statement', () => {
    expectRoundTrip([
      "CREATE OR REPLACE GLOBAL TEMP VIEW v (a COMMENT '', b) COMMENT 'c' AS SELECT 1, 2",
      'CREATE VIEW IF NOT EXISTS d.v AS (SELECT 1 LIMIT 1) UNION SELECT 2',
      "CREATE TEMP VIEW v (a INT) USING org.apache.spark.sql.csv OPTIONS (path 'p', header true)",
      `CREATE TABLE t (a VARCHAR(3) NOT NULL DEFAULT 'x' COMMENT 'c', b MAP<INT, ARRAY<STRUCT<>>>) USING csv
       OPTIONS (sep '\\t') PARTITIONED BY (c INTERVAL DAY TO HOUR) LOCATION 'l' COMMENT 'c' TBLPROPERTIES (k = 1)`,
      'CREATE OR REPLACE TABLE t AS VALUES 1',
      'CREATE SCHEMA IF NOT EXISTS d',
      'DROP DATABASE IF EXISTS d CASCADE',
      'DROP VIEW v',
      'INSERT OVERWRITE t PARTITION (a = 1, b) (c, b) VALUES (DEFAULT, 2)',
      'WITH c AS (SELECT 1) INSERT INTO t BY NAME TABLE c',
      "INSERT OVERWRITE DIRECTORY 'p' USING json OPTIONS (a 'b') FROM t",
      ...['USE d', "SHOW USER FUNCTIONS IN d 'a*'", 'SHOW TABLES', 'SHOW COLUMNS FROM t IN d', 'SHOW PARTITIONS t'],
      ...['SHOW CURRENT SCHEMA', 'DESC SCHEMA d', 'DESC EXTENDED t a.b', "DESC 'f.csv'", 'DESC FUNCTION EXTENDED +'],
      ...['EXPLAIN SELECT 1', 'EXPLAIN ANALYZE TABLE t', 'SET', 'SET a.b', 'SET a=', "SET a = 'b' `c`", 'SET a=`;`'],
      ...['RESET', 'RESET a', 'CACHE LAZY TABLE t SELECT 1', 'CACHE TABLE t', 'UNCACHE TABLE IF EXISTS t'],
      ...['CLEAR CACHE', 'TRUNCATE TABLE t', 'REFRESH TABLE t', 'ANALYZE TABLE t COMPUTE STATISTICS'],
    ]);
  });

  test('where brackets and keywords are easily lost', () => {
    expectRoundTrip([
      'SELECT -(1), - -1, -(-a), a - -1, (1).a, (a).b, (-a)[0], (NOT a) = b, (a IS NULL) IS NULL, (x -> x) + 1, (*) * 2',
      'SELECT (a AND b) AND c, a[(b OR c)], position((a IN (1)), b), a IN ((SELECT 1)), :p, ?, :`a b`, -0D, 1e300',
      'SELECT `not`(a), `case`(a), a LIKE `any`(b), `identifier`(a), `a b`.f(x => 1), dateadd(day, 1, t), t.* EXCEPT (a)',
      "SELECT INTERVAL -1 DAY 1.5 SECONDS, INTERVAL 0 YEAR 25 MONTHS, INTERVAL -'1:2' HOUR TO MINUTE, 0.05, x''",
      'SELECT /*+ a, b(c, 1) */ f(a) AS (b, c) LATERAL VIEW OUTER g() t LATERAL VIEW h() u AS v, w',
      'SELECT sum(a) OVER w FROM t WINDOW w AS (ORDER BY a RANGE 1 PRECEDING), v AS w CLUSTER BY a LIMIT 1 OFFSET 2',
      'SELECT 1 GROUP BY a, b GROUPING SETS ((), (a, b), CUBE ((a, b), (a + 1) * 2), ((SELECT 1)), struct(a))',
      '(TABLE a UNION TABLE b) UNION TABLE c EXCEPT ALL (TABLE d EXCEPT (WITH e AS (TABLE f) TABLE e))',
      'WITH RECURSIVE r (n) MAX RECURSION LEVEL 3 AS (VALUES struct(struct(1, 2))) (WITH s AS (TABLE r) TABLE s)',
      "FROM 'f' a RIGHT ANTI JOIN (b NATURAL JOIN c) USING (k) LEFT ASOF JOIN d WITH (k 1) MATCH_CONDITION (p) ON q",
      'FROM (a JOIN b) TABLESAMPLE (7 PERCENT) REPEATABLE (1) j (x), LATERAL (SELECT 1) TABLESAMPLE (1 ROWS), (t u) v',
      'FROM t PIVOT (sum(a) s FOR (b, c) IN ((1, 2) x)) UNPIVOT INCLUDE NULLS ((v, w) FOR n IN ((a, b) ``)) u',
    ]);
  });

  test('for any names and strings', () => {
    const awkward = [
      '`',
      "'",
      '"',
      '\\',
      '$',
      '{',
      '${a}',
      '*/',
      '/*',
      '--',
      ';',
      '\n',
      '\0',
      '%',
      'u0041',
      '\ud800',
      '.',
    ];
    const text = fc.string({
      unit: fc.oneof(fc.constantFrom(...awkward), fc.string({ unit: 'binary', maxLength: 1 })),
    });
    const [template] =
      parseStatements(`CREATE VIEW N (N COMMENT 'S') AS WITH N (N) AS (SELECT /*+ H(N, 'S') */ N.N AS N,
      N.* EXCEPT (N), DATE 'S', CAST('S' AS STRUCT<N: INT>), f(N -> N) OVER N FROM 'S' N (N) JOIN N USING (N)) TABLE N`);
    const property = fc.property(text, text, (name, string) => {
      const swap = (_, value) => (value === 'N' ? name : value === 'S' ? string : value);
      const tree = JSON.parse(JSON.stringify(shapeOf(template)), swap);
      const printed = printSql(tree).text;
      expect(printed).not.toContain('${');
      expect(shapeOf(parseStatements(printed))).toEqual([tree]);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

test('long lists and the deepest trees print', () => {
  expect(print(`SELECT a IN (0${', 1'.repeat(99_999)})`)).toBe(`SELECT \`a\` IN (0${', 1'.repeat(99_999)})`);
  expectRoundTrip([`SELECT 1${' + 1'.repeat(490)}`, `SELECT ${'f('.repeat(490)}${')'.repeat(490)}`]);
});

test.each([
  ['decimal(9, 2)', -5n, 'CAST(-0.05BD AS DECIMAL(9,2))'],
  ['float', NaN, "CAST('NaN' AS FLOAT)"],
  ['date', -735_000, "DATE '-0043-08-22'"],
  ['timestamp', -1n, "TIMESTAMP '1969-12-31 23:59:59.999999Z'"],
  ['array<bigint>', [1n, null], 'array(1L, CAST(NULL AS BIGINT))'],
  ['map<string, int>', [], 'CAST(map() AS MAP<STRING, INT>)'],
  ['struct<a: boolean>', [false], "named_struct('a', FALSE)"],
  ['interval', [1, 2, 3n], 'make_interval(0, 1, 0, 2, 0, 0, 0.000003)'],
])('a value of %s that no literal spells keeps its type', (type, value, text) => {
  expect(printValue(value, parseDataType(type))).toBe(text);
  expect(() => parseExpression(text)).not.toThrow();
});

test("an offset in the printed text leads back to the user's own", () => {
  const written = 'select 1,\n  price/0 from t';
  const { text, spanAt } = printSql(parseStatements(written)[0]);
  const behind = (piece) => {
    const { start, end } = spanAt(text.indexOf(piece), text.indexOf(piece) + piece.length);
    return written.slice(start, end);
  };
  expect(['`price`', '`price` / 0', '`t`'].map(behind)).toEqual(['price', 'price/0', 't']);
});
