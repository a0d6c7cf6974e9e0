import { join } from 'node:path';
import { DATA_DIR, dataFile } from '../data.js';

export const title = 'Read and write 12M rows of Parquet';

const ROWS = 12_000_000;

/** More than 200 MB with either codec: sorted and random numbers, dictionaries, text, and some NULLs. */
const EVENTS = `SELECT i AS id, (hash(i, 1) % 2000000)::BIGINT AS customer, (hash(i, 2) % 50)::INT AS quantity,
    ((hash(i, 3) % 10000000) / 100)::DECIMAL(15, 2) AS price, if(hash(i, 4) % 10 = 0, NULL, hash(i, 5) % 100000 / 7) AS score,
    DATE '2020-01-01' + (hash(i, 6) % 1500)::INT AS day, 'region ' || hash(i, 7) % 25 AS region,
    'ticket ' || hash(i, 8) % 1000000000000 || ' was ' || ['opened', 'answered', 'closed'][1 + (hash(i, 9) % 3)::INT] AS note
  FROM range(${ROWS}) t(i)`;

const summary = (
  table,
) => `SELECT region, count(*) AS n, sum(id) AS ids, max(customer) AS customer, sum(quantity) AS quantity,
    sum(price) AS price, avg(score) AS score, max(day) AS day, sum(length(note)) AS letters
  FROM ${table} GROUP BY region ORDER BY region`;

export async function prepare() {
  const snappy = await dataFile('events-snappy.parquet', EVENTS);
  const zstd = await dataFile('events-zstd.parquet', EVENTS, 'COMPRESSION zstd');
  const [ours, theirs] = [join(DATA_DIR, 'written-by-tsql'), join(DATA_DIR, 'written-by-duckdb.parquet')];
  const tables = { snappy, zstd };
  return [
    { name: 'Scan and aggregate, Snappy', goal: 1, tables, sql: summary('snappy') },
    { name: 'Scan and aggregate, Zstandard', goal: 1, tables, sql: summary('zstd') },
    {
      name: 'Write',
      goal: 1.5,
      tables,
      sql: `INSERT OVERWRITE DIRECTORY '${ours}' USING parquet SELECT * FROM snappy`,
      check: summary(`parquet.\`${ours}\``),
      duckdb: { sql: `COPY snappy TO '${theirs}'`, check: summary(`'${theirs}'`) },
    },
  ];
}
