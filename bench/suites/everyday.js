// What people do to a table besides joining it: latest rows, percentiles, lists, dates as text, and cleaning strings.
import { dataFile } from '../data.js';

export const title = 'Latest rows, percentiles, lists, dates and strings';
export const goals = { DuckDB: { mean: 1 } };

const word = (salt) => `['open', 'close', 'retry', 'upload', 'search', 'share'][1 + (hash(i, ${salt}) % 6)::INT]`;

const CLICK_ROWS = `SELECT i AS id, (hash(i, 1) % 100000)::INT AS visitor, 1700000000 + 7 * i AS seconds,
    strftime(make_timestamp((1700000000 + 7 * i) * 1000000), '%d/%m/%Y %H:%M:%S') AS written,
    hash(i, 2) % 1000000 / 100 AS duration,
    concat_ws(' ', ${word(3)}, ${word(4)}, 'page-' || hash(i, 5) % 50000, ${word(6)}) AS steps,
    '{"click": ' || i || ', "step": "' || ${word(7)} || '"}' AS details FROM range(2000000) t(i)`;

const PATTERNS = `(SELECT concat('%page-', CAST(id AS STRING), '7 %') AS pattern FROM range(1, 6) r(id))`;

/** Each has DuckDB's spelling second, where that differs. */
const QUERIES = {
  'The latest ten rows': ['SELECT id, visitor, steps, details FROM clicks ORDER BY seconds DESC LIMIT 10'],
  'Median of each of 100,000 groups': [
    'SELECT sum(middle) FROM (SELECT median(duration) AS middle FROM clicks GROUP BY visitor) t',
  ],
  'Collect and filter lists': [
    'SELECT sum(size(filter(ids, x -> x % 3 = 0))) FROM (SELECT collect_list(id) AS ids FROM clicks GROUP BY visitor) t',
    'SELECT sum(len(list_filter(ids, lambda x: x % 3 = 0))) FROM (SELECT list(id) AS ids FROM clicks GROUP BY visitor) t',
  ],
  'Split into words and count them': [
    `SELECT word, count(*) AS n FROM (SELECT explode(split(steps, ' ')) AS word FROM clicks) GROUP BY word
      ORDER BY n DESC, word LIMIT 5`,
    `SELECT word, count(*) AS n FROM (SELECT unnest(split(steps, ' ')) AS word FROM clicks) GROUP BY word
      ORDER BY n DESC, word LIMIT 5`,
  ],
  'Read and write dates by patterns': [
    `SELECT max(date_format(to_timestamp(written, 'dd/MM/yyyy HH:mm:ss'), 'yyyy-MM-dd HH')) FROM clicks`,
    `SELECT max(strftime(strptime(written, '%d/%m/%Y %H:%M:%S'), '%Y-%m-%d %H')) FROM clicks`,
  ],
  MD5: ['SELECT max(md5(steps)) FROM clicks'],
  'Join on LIKE': [`SELECT count(*) FROM clicks JOIN ${PATTERNS} p ON steps LIKE pattern`],
  'Count two columns distinct': ['SELECT count(DISTINCT visitor), count(DISTINCT duration) FROM clicks'],
  'Regular expression': [`SELECT max(regexp_extract(steps, 'page-([0-9]+)', 1)) FROM clicks`],
  'A field of JSON text': [
    `SELECT max(get_json_object(details, '$.step')) FROM clicks`,
    `SELECT max(json_extract_string(details, '$.step')) FROM clicks`,
  ],
};

export async function prepare() {
  const tables = { clicks: await dataFile('clicks.parquet', CLICK_ROWS) };
  return Object.entries(QUERIES).map(([name, [sql, theirs = sql]]) => ({ name, tables, sql, duckdb: { sql: theirs } }));
}
