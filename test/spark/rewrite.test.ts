/** What Spark has no syntax for gives the same columns and rows there as here. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { failureOf, folderWith } from '../engine/workspace.js';
import { BothSides } from './both-ways.js';

const sides = new BothSides();
const [, remoteEngine] = sides.engines;
beforeAll(async () => {
  await sides.run(readFileSync(new URL('../queries/tables.sql', import.meta.url), 'utf8'));
  await sides.run(`
    CREATE TEMP VIEW trades AS VALUES (5, 1), (5, 1), (1, 1), (10, 2), (3, NULL), (NULL, 1) t(at, k);
    CREATE TEMP VIEW quotes AS VALUES ('p', 1, 2), ('q', 1, 4), ('r', 1, 6), ('s', 2, 10), ('t', NULL, 1) t(bid, k, since)`);
});
afterAll(() => sides.close());

async function expectSame(sql, options = {}) {
  const [local, remote] = await sides.answers((engine) => engine.sql(sql, options), {
    isOrdered: /ORDER BY/.test(sql),
  });
  expect(local.message).toBeUndefined();
  expect(remote).toEqual(local);
}

test.each([
  'SELECT * FROM pets RIGHT ANTI JOIN vets USING (vet)',
  'SELECT v.name FROM pets p JOIN visits USING (id) RIGHT SEMI JOIN vets v ON p.vet = v.vet',
  'SELECT * FROM trades NATURAL RIGHT SEMI JOIN (SELECT k, since + 1 AS at, bid FROM quotes)',
  'SELECT * FROM trades t ASOF JOIN quotes q MATCH_CONDITION (t.at >= q.since) ON t.k = q.k',
  'WITH q AS (TABLE quotes) SELECT at, q.bid FROM trades LEFT ASOF JOIN q MATCH_CONDITION (since > at + 1)',
  'SELECT *, quotes.*, quotes.k, k FROM trades LEFT ASOF JOIN quotes MATCH_CONDITION (since < at) USING (k) ORDER BY quotes.k, at',
  "SELECT * FROM VALUES (11) t(n) ASOF JOIN VALUES ('9'), ('10') u(s) MATCH_CONDITION (n >= s)",
  "SELECT `a``b${c}`, '${d}\\\\\\'' AS s, (1, 2), struct(3) FROM (SELECT 1 AS `a``b${c}`) `*/`",
])('%s', (sql) => expectSame(sql));

test('a path is known by the stem of its name, and a reader by none', async () => {
  const path = join(folderWith({ 'kinds.csv': 'kind;legs\ncat;4\n' }), 'kinds.csv');
  await expectSame(
    `SELECT kinds.legs, name FROM '${path}' JOIN pets USING (kind) JOIN read_csv(:path, sep => ';') USING (kind)`,
    {
      params: { path },
    },
  );
});

test('a table keeps its full name as a qualifier, and a CTE hides it', async () => {
  await sides.run('CREATE TABLE own AS SELECT 1 AS a');
  await expectSame('SELECT default.own.a, spark_catalog.default.own.* FROM own');
  await expectSame('SELECT own.a, (WITH own AS (SELECT 2) TABLE own) b FROM own');
});

test('parameters are values, with their types', async () => {
  const params = { n: 2, s: "' OR ${x} \\", big: 2n ** 62n, x: -0.5, at: new Date(-1), none: null };
  await expectSame('SELECT :n, :s, :big, 1 - :x, :at, :none, id FROM pets ORDER BY :n, id DESC LIMIT :n', { params });
  await expectSame('FROM (SELECT ? AS a, ? AS b) SELECT ? AS c, *', {
    params: [[1.5, null], { k: 'v' }, new Uint8Array([7])],
  });
});

test.each([
  'SELECT id, vet IN (SELECT k FROM trades) AS found FROM pets WHERE vet NOT IN (SELECT 20)',
  'SELECT name AS kind, kind AS name FROM pets ORDER BY CASE WHEN id > 0 THEN kind END DESC, kind LIMIT 3',
  'SELECT kind FROM pets GROUP BY kind HAVING max(id) > 1 ORDER BY min(id) DESC',
])("in PostgreSQL's dialect: %s", (sql) => expectSame(sql, { dialect: 'postgresql' }));

describe('both sides refuse', () => {
  test.each([
    ['SELECT :missing', 'UNBOUND_SQL_PARAMETER'],
    ['FROM trades ASOF JOIN quotes MATCH_CONDITION (at = since)', 'AS_OF_JOIN.INVALID_MATCH_CONDITION'],
    ['FROM trades ASOF JOIN quotes MATCH_CONDITION (since > since)', 'AS_OF_JOIN.INVALID_MATCH_CONDITION'],
    ['FROM trades ASOF JOIN quotes q MATCH_CONDITION (at > since) ON k = q.k', 'AMBIGUOUS_REFERENCE'],
  ])('%s', async (sql, code) => {
    expect(await sides.answers((engine) => engine.sql(sql))).toMatchObject([{ code }, { code }]);
  });
});

test('what cannot run on Spark is refused by name', async () => {
  remoteEngine.udf('twice', (n) => 2 * n, { returns: 'int' });
  const refusals = [
    ['SELECT twice(id) FROM pets', {}, 'twice'],
    ['SELECT default.own.a FROM own, (SELECT 2 AS a) own', {}, '`default`.`own`'],
    ['SELECT 7 / id FROM pets', { dialect: 'postgresql' }, "PostgreSQL's /"],
    ['FROM trades ASOF JOIN (quotes JOIN vets) MATCH_CONDITION (at > since)', {}, 'ASOF JOIN'],
  ];
  for (const [sql, options, name] of refusals) {
    const error = await failureOf(remoteEngine.sql(sql, options));
    expect(error).toMatchObject({ code: 'NOT_IMPLEMENTED', message: expect.stringContaining(name), line: 1 });
  }
});
