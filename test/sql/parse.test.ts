import { describe, expect, test } from 'vitest';
import { parseDataType, parseExpression, parseSchema, parseStatements } from '../../planner/sql/parse.js';
import { formatType } from '../../planner/types.js';

/** The tree without spans, and without fields that say nothing. */
function shape(tree) {
  return JSON.stringify(tree, (key, value) => {
    if (key === 'span' || value === false) return undefined;
    if (value instanceof Map) return [...value];
    return typeof value === 'bigint' ? `${value}n` : value;
  });
}

describe('literals have the types and values that Spark gives them', () => {
  test.each([
    ['-2147483648', 'int', -2147483648],
    ['2147483648', 'bigint', 2147483648n],
    ['12345678901234567890', 'decimal(20,0)', 12345678901234567890n],
    ['-128Y', 'tinyint', -128],
    ['001.10', 'decimal(3,2)', 110n],
    ['0.00', 'decimal(2,2)', 0n],
    ['1e2bd', 'decimal(3,0)', 100n],
    ['1.5e-3BD', 'decimal(4,4)', 15n],
    ['1.e1', 'double', 10],
    ['-0d', 'double', -0],
    [`'a''b' "c"`, 'string', "a'bc"],
    [String.raw`'\u0041\101\%\q\U0001F600'`, 'string', 'AA\\%q😀'],
    [String.raw`r'a\b'`, 'string', 'a\\b'],
    ["x'abc'", 'binary', new Uint8Array([0x0a, 0xbc])],
    ['INTERVAL 1 YEAR 2 MONTHS', 'interval year to month', 14],
    ["INTERVAL -'1.5' SECOND", 'interval second', -1_500_000n],
    ["INTERVAL 'interval -1 hour 1 microsecond'", 'interval hour to second', -3_599_999_999n],
  ])('%s', (text, type, value) => {
    const literal = parseExpression(text);
    expect([formatType(literal.type), literal.value]).toEqual([type, value]);
  });
});

describe('two spellings give one tree', () => {
  test.each([
    ['SELECT a = 1 OR b = 2 AND NOT c = 3', 'SELECT (a = 1) OR ((b = 2) AND (NOT (c = 3)))'],
    ['SELECT a | b ^ c & d << e + f * -g', 'SELECT a | (b ^ (c & (d << (e + (f * (-g))))))'],
    ['SELECT a - b - c || d', 'SELECT ((a - b) - c) || d'],
    ['SELECT a NOT BETWEEN 1 AND 2 AND b', 'SELECT !(a BETWEEN 1 AND 2) AND b'],
    ['SELECT a IS DISTINCT FROM b', 'SELECT NOT a <=> b'],
    ['SELECT a::array<array<int>>', 'SELECT CAST(a AS ARRAY<ARRAY<INTEGER> >)'],
    ["SELECT trim(LEADING 'x' FROM s), substr(s FROM 1 FOR 2)", "SELECT ltrim('x', s), substr(s, 1, 2)"],
    ["SELECT position('a' IN s), extract(year FROM d)", "SELECT locate('a', s), extract('year', d)"],
    ['SELECT dateadd(day, 1, t)', 'SELECT timestampadd(DAY, 1, t)'],
    ['SELECT first(a IGNORE NULLS)', 'SELECT first(a) IGNORE NULLS'],
    ['SELECT 1 order, 2 limit, 3 left FROM t', 'SELECT 1 AS `order`, 2 AS `limit`, 3 AS `left` FROM t'],
    ['SELECT /*+ broadcast(t) */* /* a /* b */ c */ FROM t -- d', 'SELECT /*+ BROADCAST(t) */ * FROM t'],
    ['SELECT ((SELECT 1) + 1), ((SELECT 1) UNION SELECT 2)', 'SELECT (SELECT 1) + 1, (SELECT 1 UNION SELECT 2)'],
    ['TABLE a UNION TABLE b INTERSECT TABLE c', 'TABLE a UNION (TABLE b INTERSECT TABLE c)'],
    ['TABLE a UNION ALL TABLE b UNION TABLE c', '(TABLE a UNION ALL TABLE b) UNION TABLE c'],
    ['FROM a, b ANTI JOIN c ON p SELECT x', 'SELECT x FROM (a CROSS JOIN b) LEFT ANTI JOIN c ON p'],
    ['FROM a LEFT ASOF JOIN b MATCH_CONDITION (p)', 'FROM a ASOF LEFT JOIN b MATCH_CONDITION (p)'],
    ['SELECT 1 GROUP BY a, b WITH ROLLUP', 'SELECT 1 GROUP BY ROLLUP (a, (b))'],
    ["FROM IDENTIFIER('db.' || '`a b`')", 'FROM db.`a b`'],
    ['WITH c AS (SELECT 1) INSERT INTO t (a) TABLE c', 'INSERT INTO TABLE t (a) WITH c AS (SELECT 1) TABLE c'],
    ['CREATE TABLE t (a INT) PARTITIONED BY (b DATE)', 'CREATE TABLE t (a INT, b DATE) PARTITIONED BY (b)'],
    [
      "INSERT OVERWRITE DIRECTORY 'p' USING csv FROM t",
      "INSERT OVERWRITE DIRECTORY USING CSV OPTIONS (path 'p') FROM t",
    ],
    ["SET TIME ZONE INTERVAL '-8:30' HOUR TO MINUTE", 'SET spark.sql.session.timeZone = -08:30'],
    ["SHOW SCHEMAS LIKE 'a*'; DESC t", "SHOW DATABASES 'a*'; DESCRIBE TABLE t;"],
  ])('%s', (one, other) => {
    expect(shape(parseStatements(one))).toBe(shape(parseStatements(other)));
  });
});

describe('errors have a class and a column', () => {
  test.each([
    ['SELEC 1', 'PARSE_SYNTAX_ERROR', 1],
    ['SELECT (1 + 2', 'PARSE_SYNTAX_ERROR', 14],
    ['SELECT 1 IS NULL = false', 'PARSE_SYNTAX_ERROR', 18],
    ["SELECT 'a", 'PARSE_SYNTAX_ERROR', 8],
    ["FROM IDENTIFIER('t; DROP TABLE t')", 'PARSE_SYNTAX_ERROR', 6],
    ['SELECT 1 /* a', 'UNCLOSED_BRACKETED_COMMENT', 10],
    ['SELECT 128Y', 'INVALID_NUMERIC_LITERAL_RANGE', 8],
    ['SELECT CAST(1 AS text)', 'UNSUPPORTED_DATATYPE', 18],
    ['SELECT a, FROM t', 'TRAILING_COMMA_IN_SELECT', 11],
    ['FROM a-b', 'INVALID_IDENTIFIER', 7],
    ['FROM a RIGHT JOIN LATERAL (SELECT 1)', 'INVALID_LATERAL_JOIN_TYPE', 8],
    ['UPDATE t SET a = 1', 'NOT_IMPLEMENTED', 1],
    ['FROM t |> SELECT 1', 'NOT_IMPLEMENTED', 8],
  ])('%s', (text, code, column) => {
    expect(() => parseStatements(text)).toThrow(expect.objectContaining({ code, line: 1, column }));
  });
});

test('a schema is a list of columns or a struct type', () => {
  const { fields } = parseDataType('struct<a: int, `b c`: map<string, decimal(9, 2)>>');
  expect(fields.map(({ name, type }) => `${name} ${formatType(type)}`)).toEqual([
    'a int',
    'b c map<string,decimal(9,2)>',
  ]);
  expect(parseSchema('a INT NOT NULL, `b c` MAP<STRING, DEC(9, 2)>')).toEqual(fields);
});
