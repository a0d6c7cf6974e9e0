import { tableFromArrays } from 'apache-arrow';
import { Engine } from 'tsql-engine';
import { describe, expect, test } from 'vitest';
import { failureOf, openEngine, rowsOf, schemaOf } from './workspace.js';

describe('arrays of objects', () => {
  test.each([
    [[1, null, -2], 'bigint'],
    [[1, 2.5, -0, NaN, 1e300], 'double'],
    [[1, 2n ** 62n], 'bigint'],
    [['007', '', '😀'], 'string'],
    [[true, false], 'boolean'],
    [[new Date(-1)], 'timestamp'],
    [[new Uint8Array([0, 255])], 'binary'],
    [[[], [{ n: 3 }], null], 'array<struct<n:bigint>>'],
    [[new Map([['a', [0.5]]])], 'map<string,array<double>>'],
  ])('%o comes back unchanged, as %s', async (values, type) => {
    const rows = values.map((v) => ({ v }));
    const result = await openEngine().register('t', rows).sql('FROM t');
    expect(result.columns[0].type).toBe(type);
    expect(result.toArray()).toEqual(rows);
  });

  test('a key or a fraction in the last row counts', async () => {
    const rows = [...Array.from({ length: 30_000 }, () => ({ a: 1 })), { a: 2.5, late: 'x' }];
    expect(await rowsOf(openEngine().register('t', rows), 'SELECT sum(a), count(late) FROM t')).toEqual([[30002.5, 1]]);
  });

  test('values that no number type holds keep their digits', async () => {
    const engine = openEngine().register('t', [
      { huge: 10n ** 30n, mixed: 2n ** 60n + 1n },
      { huge: 1, mixed: 0.5 },
    ]);
    const result = await engine.sql('FROM t');
    expect(result.toRows()).toEqual([
      [String(10n ** 30n), '1152921504606846977'],
      ['1', '0.5'],
    ]);
    expect(result.warnings).toEqual([expect.stringContaining('`mixed`')]);
  });

  test('a schema types the rows, or their absence', async () => {
    const schema = 'price DECIMAL(9,2), day DATE, n INT';
    const engine = openEngine().register('t', [{ price: '19.99', day: '2024-03-01', other: 1 }], { schema });
    expect(await rowsOf(engine, 'SELECT price * 2, day, n FROM t')).toEqual([['39.98', '2024-03-01', null]]);
    expect(await schemaOf(engine.register('t', [], { schema }), 'FROM t')).toBe('price decimal(9,2), day date, n int');
  });

  test('rows are copied when they are registered', async () => {
    const rows = [{ a: 1 }];
    const engine = openEngine().register('t', rows);
    rows[0].a = 2;
    expect(await rowsOf(engine, 'FROM T')).toEqual([[1]]);
  });

  test('a table larger than the memory limit is read on threads', async () => {
    const rows = Array.from({ length: 200_000 }, (_, id) => ({ id, text: `${id}`.padStart(60, '-') }));
    const engine = openEngine({ threads: 2, memoryLimit: '16MB' }).register('t', rows);
    expect(await rowsOf(engine, "SELECT count(*), max(id) FROM t WHERE text LIKE '%9'")).toEqual([[20_000, 199_999]]);
  });

  const cycle = { self: {} };
  cycle.self = cycle;
  test.each([
    [[{ a: 1 }, 2], /index 1 is not an object/],
    [[{ a: 1 }, { a: [1] }], /`a` holds arrays/],
    [[{ a: { f() {} } }], /`a.f` holds a function/],
    [[{ a: new Date(NaN) }], /`a` of the row at index 0/],
    [[{ a: '\ud800' }], /surrogate/],
    [[cycle], /contains itself/],
    [42, /must be a path/],
  ])('refuses %o', (data, message) => {
    expect(() => openEngine().register('t', data as never)).toThrow(message);
  });
});

test('an Arrow table', async () => {
  const engine = openEngine().register('t', tableFromArrays({ id: Int32Array.of(1, 2), name: ['a', 'b'] }));
  expect(await rowsOf(engine, 'SELECT name FROM t WHERE id = 2')).toEqual([['b']]);
});

describe('parameters', () => {
  test('are values, whatever they spell', async () => {
    const params = {
      text: "'; DROP TABLE t --",
      n: 2,
      big: 2 ** 40,
      at: new Date(5),
      list: [1],
      none: null,
      o: { a: 1 },
    };
    const result = await openEngine().sql('SELECT :text, :n, :big, :at, :list, :none, :o', { params });
    expect(result.toRows()).toEqual([Object.values(params)]);
    expect(result.columns.map((column) => column.type).slice(0, 4)).toEqual(['string', 'int', 'bigint', 'timestamp']);
  });

  test('are counted across statements, and stay with a view', async () => {
    const engine = openEngine();
    const sql = 'CREATE TEMP VIEW v AS SELECT id FROM range(9) WHERE id > ?; FROM v LIMIT ?';
    expect(await rowsOf(engine, sql, { params: [6, 1] })).toEqual([[7]]);
    expect(await rowsOf(engine, 'FROM IDENTIFIER(:name)', { params: { name: 'v' } })).toEqual([[7], [8]]);
  });

  test.each([
    ['SELECT :constructor', {}],
    ['SELECT :a', { a: undefined }],
    ['SELECT ?', [undefined]],
  ])('%s is unbound by %o', async (sql, params) => {
    expect((await failureOf(openEngine().sql(sql, { params }))).code).toBe('UNBOUND_SQL_PARAMETER');
  });
});

test.each([
  [{ threads: -1 }, 'INVALID_ARGUMENT'],
  [{ memoryLimit: 'lots' }, 'INVALID_ARGUMENT'],
  [{ allowedPath: ['.'] }, 'INVALID_ARGUMENT'],
  [{ allowedPaths: '.' }, 'INVALID_ARGUMENT'],
  [{ conf: { 'spark.sql.ansi.enabled': 'maybe' } }, 'INVALID_CONF_VALUE'],
  [{ remote: 'http://127.0.0.1:15002' }, 'INVALID_CONNECT_URL'],
])('an engine refuses %o', (options, code) => {
  expect(() => new Engine(options as never)).toThrow(expect.objectContaining({ code }));
});
