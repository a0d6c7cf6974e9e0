// Each hard join against a plain equi-join of the same tables, and against itself on a tenth of the rows.
import { dataFile } from '../data.js';

export const title = 'Hard joins';
export const peers = [];

async function tablesOf(points) {
  const spans = points / 10;
  const left = await dataFile(
    `points-${points}.parquet`,
    `SELECT (hash(i, 1) % ${spans})::BIGINT * 7919 AS k, (hash(i, 2) % ${2 * spans})::BIGINT * 7919 AS other,
       (hash(i, 3) % 100)::INT AS g, (hash(i, 4) % ${100 * spans})::BIGINT AS t FROM range(${points}) r(i)`,
  );
  const right = await dataFile(
    `spans-${spans}.parquet`,
    `SELECT i * 7919 AS k, (i % 100)::INT AS g, i * 100 AS lo, i * 100 + 99 AS hi, i AS v FROM range(${spans}) r(i) ORDER BY hash(i)`,
  );
  return { l: left, r: right };
}

const joined = (how) => `SELECT count(*), sum(r.v) FROM l ${how}`;
const EQUI_JOIN = joined('JOIN r ON l.k = r.k');

/** A name, the query, and for DuckDB's answer another spelling where it would try every pair. */
const WORK = [
  ['Point in range', joined('JOIN r ON l.t BETWEEN r.lo AND r.hi')],
  ['Point in range, full outer', joined('FULL JOIN r ON l.t BETWEEN r.lo AND r.hi')],
  [
    'Point in range, anti',
    'SELECT count(*) FROM l ANTI JOIN r ON l.t BETWEEN r.lo AND r.lo + 49',
    'SELECT count(*) FROM l WHERE t % 100 >= 50',
  ],
  ['Band', joined('JOIN r ON abs(l.t - r.lo) < 50'), joined('JOIN r ON r.lo BETWEEN l.t - 49 AND l.t + 49')],
  [
    'Band within keys',
    joined('JOIN r ON l.g = r.g AND r.lo BETWEEN l.t - 5000 AND l.t + 4999'),
    joined('JOIN r ON r.v = (l.t + 99) // 100 - 50 + (l.g - (l.t + 99) // 100 % 100 + 150) % 100'),
  ],
  ['Overlap', joined('JOIN r ON l.t <= r.hi AND r.lo <= l.t + 10')],
  [
    'OR of equalities',
    joined('JOIN r ON l.k = r.k OR l.other = r.k'),
    'SELECT count(*), sum(v) FROM (SELECT v FROM l JOIN r USING (k) UNION ALL SELECT v FROM l JOIN r ON other = r.k AND l.k <> r.k)',
  ],
  ['Null-safe equality', joined('JOIN r ON l.k IS NOT DISTINCT FROM r.k')],
  ['NOT IN', 'SELECT count(*) FROM l WHERE other NOT IN (SELECT k FROM r)'],
  [
    'ASOF within keys',
    joined('ASOF JOIN r MATCH_CONDITION (l.t >= r.lo) ON l.g = r.g'),
    joined('ASOF JOIN r ON l.g = r.g AND l.t >= r.lo'),
  ],
];

async function skew() {
  const side = (name, key) =>
    dataFile(`${name}.parquet`, `SELECT (${key})::BIGINT * 7919 AS k, i AS v FROM range(10000000) r(i)`);
  const uniform = 'hash(i) % 1000000';
  const keys = await dataFile('million-keys.parquet', 'SELECT i * 7919 AS k, i AS w FROM range(1000000) r(i)');
  const sqlFor = (file) => `SELECT count(*), sum(v), sum(w) FROM '${file}' JOIN '${keys}' USING (k)`;
  return {
    name: '95% of 10M rows on one key, shuffled',
    goal: 1.5,
    conf: { 'spark.sql.autoBroadcastJoinThreshold': '-1' },
    sql: sqlFor(await side('skewed', `CASE WHEN hash(i, 1) % 20 = 0 THEN ${uniform} ELSE 7 END`)),
    baseline: { unchecked: true, label: 'uniform keys', sql: sqlFor(await side('uniform', uniform)) },
  };
}

export async function prepare() {
  const [tables, tenth] = [await tablesOf(2_000_000), await tablesOf(200_000)];
  const works = WORK.flatMap(([name, sql, oracle = sql]) => [
    { name, goal: 10, tables, sql, oracle, baseline: { unchecked: true, label: 'equi-join', sql: EQUI_JOIN } },
    {
      name: `${name}, growth`,
      goal: 15,
      tables,
      sql,
      oracle,
      baseline: { unchecked: true, label: 'a tenth', tables: tenth },
    },
  ]);
  const skewed = await skew();
  return [...works, { ...skewed, oracle: skewed.sql }];
}
