import fc from 'fast-check';
import { expect, test } from 'vitest';
import { failureOf, folderWith, openEngine, rowsOf, tsql } from '../engine/workspace.js';

const FIXES = {
  trim: (text) => text.replace(/^ +| +$/g, ''),
  case: (text) => text.toLowerCase(),
  'leading-zeros': (text) => text.replace(/^0+(.)/, '$1'),
};

/** Compares every pair of rows. */
function naiveCheck(left, right) {
  const partners = (row, others, fix = (text) => text) =>
    others.filter(
      (other) => [row.a, row.b, other.a].every((it) => it !== null) && fix(row.a) === fix(other.a) && row.b === other.b,
    );
  const counts = (rows, others) => ({
    rows: rows.length,
    nullKeys: rows.filter(({ a, b }) => a === null || b === null).length,
    duplicateKeys: new Set(rows.filter((row) => partners(row, rows).length > 1).map(({ a, b }) => `${a}|${b}`)).size,
    unmatchedRows: rows.filter((row) => partners(row, others).length === 0).length,
  });
  const unmatched = left.filter((row) => partners(row, right).length === 0);
  const sides = { left: counts(left, right), right: counts(right, left) };
  return {
    ...sides,
    relationship: Object.values(sides)
      .map((side) => (side.duplicateKeys ? 'many' : 'one'))
      .join('-to-'),
    innerRows: left.flatMap((row) => partners(row, right)).length,
    nearMisses: Object.entries(FIXES)
      .map(([fix, apply]) => ({
        fix,
        leftRows: unmatched.filter((row) => partners(row, right, apply).length > 0).length,
      }))
      .filter(({ leftRows }) => leftRows > 0),
  };
}

test('the findings are those of a nested loop, and each suggested condition finds its rows', async () => {
  const engine = openEngine();
  const a = fc.constantFrom(null, '', ' ', 'a', 'A', ' a', 'a ', '0', '00', '7', '007');
  const rows = fc.array(fc.record({ a, b: fc.constantFrom(null, 1, 1, 1, 2) }), { minLength: 6, maxLength: 16 });
  const property = fc.asyncProperty(rows, rows, async (left, right) => {
    engine.register('l', left, { schema: 'a STRING, b INT' }).register('r', right, { schema: 'a STRING, b BIGINT' });
    const check = await engine.checkJoin('l', 'r', { on: ['a', ['b', 'b']] });
    expect(check).toMatchObject(naiveCheck(left, right));
    for (const [i, { on }] of check.examples.nearMisses.entries()) {
      const matched = left.length - check.left.unmatchedRows + check.nearMisses[i].leftRows;
      expect(await rowsOf(engine, `SELECT count(*) FROM l SEMI JOIN r ON ${on}`)).toEqual([[matched]]);
    }
  });
  await fc.assert(property, { seed: 7, numRuns: 5, examples: [[[], []]] });
});

test('a join of ten billion rows is counted and not made', async () => {
  const engine = openEngine({ threads: 0 });
  await engine.sql('CREATE TEMP VIEW census AS SELECT id * 0 AS k FROM range(100000)');
  const { innerRows, examples } = await engine.checkJoin('census', 'census', { on: 'k' });
  expect(innerRows).toBe(1e10);
  expect(examples.leftDuplicates).toEqual([{ key: ['0'], leftRows: 1e5, rightRows: 1e5 }]);
});

test('names stay text', async () => {
  const name = "a.b`, c='); --";
  const engine = openEngine()
    .register('x y', [{ [name]: 'k ' }])
    .register('r', [{ leftRows: 'k' }]);
  const check = await engine.checkJoin('x y', 'r', { on: "`a.b``, c='); --` = leftRows" });
  expect(await rowsOf(engine, `SELECT count(*) FROM \`x y\` l JOIN r ON ${check.examples.nearMisses[0].on}`)).toEqual([
    [1],
  ]);
});

test('keys of different types are compared as the join would, with its warnings', async () => {
  const engine = openEngine();
  engine.register('texts', [{ k: '007' }, { k: ' 7' }, { k: 'A1' }, { k: null }]).register('numbers', [{ k: 7 }]);
  const mixed = await engine.checkJoin('texts', 'numbers', { on: 'k' });
  expect(mixed).toMatchObject({ left: { nullKeys: 1, duplicateKeys: 1, unmatchedRows: 2 }, innerRows: 2 });
  expect(mixed.warnings).toEqual([expect.stringMatching(/1 row cannot be cast.*'A1'.*would fail/)]);

  engine.register('long', [{ k: 2n ** 53n }, { k: 2n ** 53n + 1n }]).register('doubles', [{ k: 0.5 }]);
  const lossy = await engine.checkJoin('long', 'doubles', { on: 'k' });
  expect(lossy.left.duplicateKeys).toBe(1);
  expect(lossy.warnings).toEqual([expect.stringContaining('are compared as DOUBLE')]);
});

test.each([
  ["'9007199254740993'", '9007199254740992D', 'DOUBLE'],
  ['CAST(1.01 AS DECIMAL(38, 10))', 'CAST(1 AS DECIMAL(38, 0))', 'DECIMAL(38,0)'],
])('a join of %s and %s warns of lost digits', async (a, b, type) => {
  const { warnings } = await openEngine().sql(`SELECT * FROM (SELECT ${a} k) a JOIN (SELECT ${b} k) b USING (k)`);
  expect(warnings).toEqual([expect.stringContaining(`are compared as ${type}`)]);
});

test('a key that is text only past the sample is checked as text', async () => {
  const numbers = Array.from({ length: 200_000 }, (_, i) => 1_000_000 + (i % 2));
  const folder = folderWith({
    'l.csv': `k\n${numbers.join('\n')}\nX\n${numbers.join('\n')}\n`,
    'r.csv': 'k\nx\n1000000\n',
  });
  const check = await openEngine({ threads: 0 }).checkJoin(`${folder}/l.csv`, `${folder}/r.csv`, { on: 'k' });
  expect(check).toMatchObject({ innerRows: 200_000, nearMisses: [{ fix: 'case', leftRows: 1 }], warnings: [] });
});

test.each([
  [{}, 'INVALID_ARGUMENT'],
  [{ on: [] }, 'INVALID_ARGUMENT'],
  [{ on: 'a=a=a' }, 'INVALID_ARGUMENT'],
  [{ on: 'a=nope' }, 'UNRESOLVED_COLUMN'],
  [{ on: 'a=list' }, 'DATATYPE_MISMATCH'],
  [{ on: 'a', signal: AbortSignal.abort() }, 'CANCELLED'],
])('%j is refused', async (options, code) => {
  const engine = openEngine().register('t', [{ a: 1, list: [1] }]);
  expect((await failureOf(engine.checkJoin('t', 't', options))).code).toContain(code);
});

test('the command prints a report or JSON', async () => {
  const cwd = folderWith({
    'l.csv': 'n,user\n1,a\n2,a\n3,b\n4,"c "\n5,\n6,z\x1b\n',
    'r.csv': 'id,n\na,1\nb,2\nc,3\nd,4\n',
  });
  const run = (...options) => tsql(['check-join', 'l.csv', 'r.csv', ...options], { cwd });
  expect(JSON.parse((await run('--on', 'user=id', '--format', 'json')).stdout)).toEqual({
    left: { rows: 6, nullKeys: 1, duplicateKeys: 1, unmatchedRows: 3 },
    right: { rows: 4, nullKeys: 0, duplicateKeys: 0, unmatchedRows: 2 },
    relationship: 'many-to-one',
    innerRows: 3,
    nearMisses: [{ fix: 'trim', leftRows: 1 }],
    examples: expect.any(Object),
  });
  const { stdout } = await run('--on', 'user=id');
  expect(stdout).toContain('An inner join loses 3 left rows.\nIt gives 3 rows; a left join gives 6, a right join 5');
  expect(stdout).toContain("as 'c ' and 'c':\n  ON trim(l.user) = trim(r.id)\n");
  expect(stdout).toContain("'z\\u001b': 1 row");
  expect((await run('--on', 'user=')).status).toBe(2);
});
