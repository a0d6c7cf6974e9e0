/** SQL as deep as the parser lets through runs, or is refused. It never overflows a stack, nor breaks the pool. */
import { Engine } from 'tsql-engine';
import { afterAll, expect, test } from 'vitest';
import { parseStatements } from '../../planner/sql/parse.js';
import { codeOf, openEngine, rowsOf } from '../engine/workspace.js';

const engines = [new Engine({ threads: 0 }), new Engine({ threads: 1, conf: { 'tsql.parallelBytes': 0 } })];
afterAll(() => Promise.all(engines.map((engine) => engine.close())));

const nest = (before, core, after) => (depth) => before.repeat(depth) + core + after.repeat(depth);
const select = (expression) => (depth) => `SELECT ${expression(depth)} FROM range(1, 2)`;

function deepest(sqlOf) {
  let depth = 0;
  for (let stride = 512; stride >= 1; stride /= 2) {
    try {
      parseStatements(sqlOf(depth + stride));
      depth += stride;
    } catch (error) {
      expect(error.code).toBe('LIMIT_EXCEEDED');
    }
  }
  return sqlOf(depth);
}

test.each([
  ['products', select(nest('', 'id', ' * id'))],
  ['calls', select(nest('abs(', 'id', ')'))],
  ['CASEs', select(nest('CASE WHEN id > 0 THEN ', 'id', ' END'))],
  ['ANDs within ORs', select((depth) => `INT(${nest('(id = 0 OR id > 0 AND ', 'id = 1', ')')(depth)})`)],
  ['arrays', select((depth) => `size(${nest('array(', 'id', ')')(depth)})`)],
  ['lambdas', select(nest('aggregate(array(1), id, (a, x) -> ', 'a', ')'))],
  ['derived tables', nest('SELECT id FROM (', 'FROM range(1, 2)', ') LIMIT 1')],
  ['scalar subqueries', nest('SELECT (', 'SELECT max(id) FROM range(2)', ')')],
  ['joins', (depth) => `SELECT id FROM range(1, 2)${' SEMI JOIN range(2) USING (id)'.repeat(depth)}`],
  ['set operations', nest('', 'FROM range(1, 2)', ' EXCEPT SELECT 0')],
])('the deepest %s', async (_, sqlOf) => {
  const sql = deepest(sqlOf);
  for (const engine of engines) {
    expect([[[1]], 'LIMIT_EXCEEDED']).toContainEqual(await rowsOf(engine, sql).catch((error) => error.code));
  }
});

test('a chain of views ends in an error', async () => {
  const views = Array.from(
    { length: 2000 },
    (_, i) => `CREATE TEMP VIEW v${i + 1} AS ${nest('FROM (', `TABLE v${i}`, ')')(20)}`,
  );
  expect(await codeOf(openEngine(), ['CREATE TEMP VIEW v0 AS SELECT 1 a', ...views].join(';'))).toBe('LIMIT_EXCEEDED');
});
