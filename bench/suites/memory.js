// Work over ten times a memory limit, against the same work with no limit and against DuckDB under the limit.
import { dataFile } from '../data.js';

export const title = '1.3 GB tables in 128 MB';

const LIMIT = '128MB';
/** Each row is five 8-byte values, and one table is 1.3 GB. */
const ROWS = 32_000_000;

export async function prepare() {
  const table = (name, key) =>
    dataFile(
      `${name}.parquet`,
      `SELECT (hash(${key}) >> 1)::BIGINT AS k, i AS id, (hash(i, 1) % 1000)::BIGINT AS a, (hash(i, 2) % 1000)::BIGINT AS b,
         (hash(i, 3) % 1000)::BIGINT AS c FROM range(${ROWS}) r(i)`,
    );
  const [left, right] = [await table('large-left', 'i'), await table('large-right', `i * 7 % ${ROWS}`)];
  const queries = {
    Join: `SELECT count(*), sum(l.id + l.a + l.b + l.c), sum(r.id + r.a + r.b + r.c) FROM large_left l JOIN large_right r USING (k)`,
    Aggregate: `SELECT count(*), sum(w + x + y + z) FROM
      (SELECT max(id) AS w, sum(a) AS x, sum(b) AS y, min(c) AS z FROM large_left GROUP BY k)`,
    Sort: `SELECT * FROM large_left ORDER BY k OFFSET ${ROWS - 10}`,
  };
  return Object.entries(queries).map(([name, sql]) => ({
    name,
    goal: 3,
    runs: 1,
    warmUps: 0,
    tables: { large_left: left, large_right: right },
    sql,
    memory: LIMIT,
    baseline: { label: 'no limit', memory: undefined },
  }));
}
