/** Each DataFrame must give what the SQL beside it gives: the same names, types and rows. */
import * as F from 'tsql-engine';
import { col, count, desc, Engine, expr, lit, sum, when, Window } from 'tsql-engine';
import { afterAll, describe, expect, test } from 'vitest';
import { failureOf } from '../engine/workspace.js';

const engine = new Engine({ threads: 0 });
afterAll(() => engine.close());
await engine.sql(`
  CREATE TEMP VIEW staff AS SELECT * FROM VALUES (1, 'Ann', 'a', 10, NULL), (2, 'Bo', 'a', 20, 1), (3, 'Cy', 'b', 30, 1),
    (4, NULL, NULL, 40, 3) t(id, name, team, pay, boss);
  CREATE TEMP VIEW teams AS SELECT * FROM VALUES ('a', 'Bern'), ('c', 'Oslo'), (NULL, 'Rome') t(team, city)`);
const [staff, teams] = [engine.table('staff'), engine.table('teams')];

async function expectSame(frame, sql) {
  const [actual, expected] = [await frame.collect(), await engine.sql(sql)];
  const rowsOf = (result) => (/ORDER BY [^)]*$/.test(sql) ? result.toText() : result.toText().map(String).sort());
  expect(actual.columns).toEqual(expected.columns);
  expect(await frame.schema()).toEqual(expected.columns);
  expect(rowsOf(actual)).toEqual(rowsOf(expected));
}

const running = Window.partitionBy('team').orderBy(desc('pay')).rowsBetween(Window.unboundedPreceding, 0);
const [a, b] = [staff.alias('a'), staff.alias('b')];
const rich = staff.filter('pay > 15');

test.each([
  [
    'SELECT id, pay * 2 + 1, CAST(pay AS STRING) FROM staff',
    staff.select('id', col('pay').multiply(2).plus(1), col('pay').cast('string')),
  ],
  ['SELECT upper(name) AS n, * FROM staff', staff.selectExpr('upper(name) AS n', '*')],
  [
    "SELECT * FROM staff WHERE team = 'a' OR id IN (3, 9)",
    staff.where(
      col('team')
        .eq('a')
        .or(col('id').isin([3, 9])),
    ),
  ],
  [
    'SELECT id, name, team, -pay AS PAY, boss, 1 AS one FROM staff',
    staff.withColumn('PAY', expr('-pay')).withColumn('one', lit(1)),
  ],
  [
    'SELECT id AS `a.b` FROM staff',
    staff.withColumnRenamed('id', 'a.b').withColumnRenamed('none', 'x').select('`a.b`'),
  ],
  ['SELECT DISTINCT team FROM staff', staff.drop('id', 'NAME', col('pay'), staff.col('boss'), 'none').distinct()],
  ['SELECT * FROM staff WHERE id > 1 ORDER BY pay DESC', staff.orderBy(desc('pay')).dropDuplicates(['team'])],
  [
    'SELECT name FROM staff WHERE pay > 10 ORDER BY id DESC',
    staff.select('name').filter('pay > 10').orderBy(desc('id')),
  ],
  [
    'SELECT id, 1 AS x FROM staff ORDER BY team NULLS LAST, id LIMIT 2 OFFSET 1',
    staff.sort(col('team').ascNullsLast(), 'id').select('id').offset(1).withColumn('x', lit(1)).limit(2),
  ],
  [
    'SELECT team, sum(pay), count(*), count(DISTINCT boss) FROM staff GROUP BY team',
    staff.groupBy('team').agg(sum('pay'), count('*'), F.countDistinct('boss')),
  ],
  [
    'SELECT id % 2 AS odd, max(pay) FROM staff GROUP BY 1 ORDER BY 2',
    staff.groupBy(col('id').mod(2).as('odd')).agg({ pay: 'max' }).orderBy('max(pay)'),
  ],
  [
    'SELECT team, boss, count(*) AS count FROM staff GROUP BY ROLLUP (team, boss)',
    staff.rollup('team', 'boss').count(),
  ],
  [
    'SELECT boss, sum(pay) FROM staff GROUP BY boss ORDER BY 2 DESC',
    staff.groupBy('boss').sum('pay').orderBy(sum('pay').desc()),
  ],
  ['SELECT min(pay) FROM staff', staff.agg(F.min('pay'))],
  [
    "SELECT * FROM (SELECT boss, team, pay FROM staff) PIVOT (sum(pay) FOR team IN (NULL, 'a', 'b'))",
    staff.groupBy('boss').pivot('team').sum('pay'),
  ],
  [
    "SELECT * FROM (SELECT team, pay FROM staff) PIVOT (sum(pay) s, max(pay) m FOR team IN ('b'))",
    staff.groupBy().pivot('team', ['b']).agg(sum('pay').as('s'), F.max('pay').as('m')),
  ],
  [
    'SELECT id, sum(pay) OVER (PARTITION BY team ORDER BY pay DESC ROWS UNBOUNDED PRECEDING) AS s FROM staff',
    staff.select('id', sum('pay').over(running).as('s')),
  ],
  [
    "SELECT CASE WHEN pay < 15 THEN 'low' WHEN pay < 35 THEN name ELSE 'high' END FROM staff",
    staff.select(when(col('pay').lt(15), 'low').when(col('pay').lt(35), col('name')).otherwise('high')),
  ],
  [
    "SELECT concat_ws('-', name, team), split(name, 'n'), coalesce(name, team), round(pay, -1) FROM staff",
    staff.select(
      F.concat_ws('-', 'name', 'team'),
      F.split('name', 'n'),
      F.coalesce('name', 'team'),
      F.round('pay', -1),
    ),
  ],
  [
    'SELECT transform(array(id, pay), x -> x + id) AS t, struct(id, pay AS p) AS s FROM staff',
    staff.select(
      F.transform(F.array('id', 'pay'), (x) => x.plus(col('id'))).as('t'),
      F.struct('id', col('pay').as('p')).as('s'),
    ),
  ],
  [
    'SELECT id, posexplode(array(pay, boss)) AS (i, v) FROM staff',
    staff.select('id', F.posexplode(F.array('pay', 'boss')).as('i', 'v')),
  ],
  [
    'SELECT team FROM staff UNION ALL SELECT city FROM teams',
    staff.select('team').union(teams.select('city')).select(staff.col('team')),
  ],
  ['SELECT team FROM staff EXCEPT SELECT team FROM teams', staff.select('team').except(teams.select('team'))],
  [
    'SELECT id, team, NULL AS city FROM staff UNION ALL SELECT NULL, * FROM teams',
    staff.select('id', 'team').unionByName(teams, { allowMissingColumns: true }),
  ],
  ['SELECT * FROM teams t(x, y)', teams.repartition(3, 'city').toDF('x', 'y')],
  ['SELECT * FROM range(1, 9, 3)', engine.range(1, 9, 3)],
  ['SELECT 1 AS id', engine.createDataFrame([{ id: 1 }], 'id INT')],
  [
    'SELECT id FROM staff WHERE id > 2',
    engine.frame('SELECT id FROM teams WHERE id > :least', { params: { least: 2 }, tables: { teams: rich } }),
  ],
])('%s', (sql, frame) => expectSame(frame, sql));

describe('joins', () => {
  const TYPES = {
    INNER: ['inner'],
    LEFT: ['left', 'leftouter', 'left_outer'],
    RIGHT: ['right', 'rightouter', 'RIGHT_OUTER'],
    FULL: ['full', 'outer', 'fullouter', 'full_outer'],
    SEMI: ['semi', 'leftsemi', 'left_semi'],
    ANTI: ['anti', 'leftanti', 'left_anti'],
    'RIGHT SEMI': ['right_semi'],
    'RIGHT ANTI': ['rightanti', 'right_anti'],
  };

  test.each(Object.entries(TYPES))('%s, by names, a column and SQL', async (keyword, names) => {
    const from = `SELECT * FROM staff ${keyword} JOIN teams`;
    for (const name of names) await expectSame(staff.join(teams, ['team'], name), `${from} USING (team)`);
    for (const on of [staff.col('team').eq(teams.col('team')), 'staff.team = teams.team']) {
      await expectSame(staff.join(teams, on, names[0]), `${from} ON staff.team = teams.team`);
    }
  });

  test.each([
    ['SELECT id AS `my id` FROM range(2)', engine.range(2).toDF('my id').join(engine.range(3).toDF('my id'), 'my id')],
    ['SELECT * FROM staff CROSS JOIN teams', staff.crossJoin(F.broadcast(teams))],
    [
      'SELECT teams.team, id FROM staff FULL JOIN teams USING (team)',
      staff.join(teams, 'team', 'full').select(teams.col('team'), 'id'),
    ],
    [
      'SELECT staff.*, city FROM staff JOIN teams ON staff.team = teams.team',
      staff
        .join(teams, staff.col('team').eq(teams.col('team')))
        .drop(teams.col('team'))
        .select(staff.col('*'), 'city'),
    ],
    [
      'SELECT b.*, a.id FROM staff a JOIN staff b ON a.boss = b.id',
      a
        .join(b, a.col('boss').eq(b.col('id')))
        .filter('a.id > 0')
        .select(b.col('*'), a.col('id')),
    ],
    [
      'SELECT a.name, b.name FROM staff a JOIN staff b ON a.id = b.boss AND b.pay > 15',
      staff.join(rich, staff.col('id').eq(rich.col('boss'))).select(staff.col('name'), rich.col('name')),
    ],
    [
      'SELECT b.id, count(*) AS count FROM staff a JOIN staff b ON a.boss = b.id GROUP BY 1 ORDER BY 1',
      rich
        .join(staff, rich.col('boss').eq(staff.col('id')))
        .groupBy(staff.col('id'))
        .count()
        .orderBy(staff.col('id')),
    ],
    [
      'SELECT * FROM staff a JOIN staff b ON a.team = b.team',
      staff.join(staff, staff.col('team').eq(staff.col('team'))),
    ],
    [
      'SELECT team, id AS l_id, city AS r_city FROM staff FULL JOIN teams USING (team)',
      staff.select('id', 'team').join(teams, ['team'], 'full', { leftPrefix: 'l_', rightPrefix: 'r_' }),
    ],
    [
      'SELECT id, team AS r_team, city AS r_city FROM (SELECT id FROM staff) JOIN teams ON id = 1',
      staff.select('id').join(teams, 'id = 1', 'inner', { rightPrefix: 'r_' }),
    ],
    [
      'SELECT * FROM staff LEFT JOIN teams USING (team)',
      staff.join(teams.union(teams.filter('team IS NULL')), ['team'], 'left', { validate: 'many-to-one' }),
    ],
  ])('%s', (sql, frame) => expectSame(frame, sql));

  test.each([['team'], [[teams.col('team').eq(staff.col('team'))]]])('validate shows the repeated keys', async (on) => {
    const joined = staff.join(teams, on, 'full', { validate: 'one-to-one' });
    joined.createOrReplaceTempView('joined');
    for (const run of [() => joined.limit(0).count(), () => engine.sql('CREATE TABLE t AS SELECT id FROM joined')]) {
      const { code, message } = await failureOf(run());
      expect(code).toBe('JOIN_VALIDATION_FAILED');
      expect(message).toContain("not one-to-one: its left side repeats `team`: 'a' in 2 rows");
    }
  });
});

test.each([
  ['AMBIGUOUS_COLUMN_REFERENCE', () => staff.join(staff, staff.col('id').eq(staff.col('boss')))],
  ['AMBIGUOUS_COLUMN_REFERENCE', () => a.join(b, 'id').select(staff.col('pay'))],
  ['AMBIGUOUS_REFERENCE', () => staff.crossJoin(teams).select('team')],
  ['CANNOT_RESOLVE_DATAFRAME_COLUMN', () => staff.select(teams.col('team'))],
  ['CANNOT_RESOLVE_DATAFRAME_COLUMN', () => staff.withColumn('pay', lit(0)).select(staff.col('pay'))],
  ['UNRESOLVED_COLUMN.WITH_SUGGESTION', () => staff.select(staff.col('nme'))],
  ['UNRESOLVED_COLUMN_AMONG_FIELD_NAMES', () => staff.unionByName(teams)],
  ['UNSUPPORTED_JOIN_TYPE', () => staff.join(teams, 'team', 'sideways')],
  ['INVALID_ARGUMENT', () => staff.join(teams, 'team', 'inner', { leftPrefix: 'l.' })],
  ['INVALID_ARGUMENT', () => staff.join(teams, 'id > 1', 'inner', { validate: 'one-to-one' })],
  ['INVALID_ARGUMENT', () => staff.filter(col('id') > 1)],
  ['INVALID_ARGUMENT', () => staff.select(desc('id'))],
  ['INVALID_ARGUMENT', () => engine.frame('DROP VIEW staff')],
  ['TABLE_OR_VIEW_NOT_FOUND', () => engine.table('stuff')],
])('%s (%#)', async (code, make) => {
  expect((await failureOf((async () => make().collect())())).code).toBe(code);
});

test('a DataFrame can replace the view that it reads', async () => {
  engine.range(1).createOrReplaceTempView('v');
  for (let i = 0; i < 3; i++) engine.frame('SELECT id + 1 AS id FROM v').createOrReplaceTempView('v');
  engine.table('v').selectExpr('id * 2').createOrReplaceTempView('v');
  expect((await engine.sql('TABLE v')).toRows()).toEqual([[6]]);
});

test('long chains', async () => {
  let [wide, deep, long] = [engine.range(2), engine.range(2), engine.range(1)];
  for (let i = 0; i < 300; i++) {
    wide = wide.withColumn(`c${i}`, wide.col(i === 0 ? 'id' : `c${i - 1}`).plus(1));
    deep = deep.withColumn('id', col('id').plus(1));
    if (i % 10 === 0) deep = deep.filter(col('id').gt(i));
    long = long.union(engine.range(1));
  }
  expect((await wide.collect()).toRows()[1]).toEqual(Array.from({ length: 301 }, (_, i) => i + 1));
  expect((await deep.collect()).toRows()).toEqual([[300], [301]]);
  expect(await long.count()).toBe(301);
});
