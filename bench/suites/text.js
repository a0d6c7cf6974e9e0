import { dirname, join } from 'node:path';
import { dataFile } from '../data.js';

export const title = 'Read and write CSV and JSON';

const ROWS = 3_000_000;

const rowsWith = (note, rows = ROWS) => `SELECT i AS id, (hash(i, 1) % 50)::INT AS quantity,
  (hash(i, 2) % 10000000) / 100 AS price, DATE '2020-01-01' + (hash(i, 3) % 2000)::INT AS day,
  'region ' || hash(i, 4) % 25 AS region, ${note} AS note FROM range(${rows}) t(i)`;

const PLAIN_NOTE = `'order ' || md5(i::VARCHAR)`;
const QUOTED_NOTE = `'"' || left(md5(i::VARCHAR), 12) || '", sent' || if(i % 10 = 0, chr(10), ' ') || 'by post, ' || i`;

const summary = (table) => `SELECT region, count(*) AS n, sum(quantity) AS quantity, sum(price) AS price,
  max(day) AS day, max(id) AS id, sum(length(note)) AS notes FROM ${table} GROUP BY region ORDER BY region`;

export async function prepare() {
  const plain = await dataFile('events.csv', rowsWith(PLAIN_NOTE));
  const quoted = await dataFile('events-quoted.csv', rowsWith(QUOTED_NOTE));
  const lines = await dataFile('events.jsonl', rowsWith(PLAIN_NOTE, ROWS / 2));
  const parquet = await dataFile('events.parquet', rowsWith(PLAIN_NOTE));
  const [ours, theirs] = ['written-by-tsql', 'written-by-duckdb.csv'].map((name) => join(dirname(plain), name));
  return [
    { name: 'Scan and aggregate CSV', goal: 0.7, tables: { plain }, sql: summary('plain') },
    { name: 'Scan and aggregate CSV with quotes', goal: 0.7, tables: { quoted }, sql: summary('quoted') },
    { name: 'Scan and aggregate JSON Lines', goal: 1.5, tables: { lines }, sql: summary('lines') },
    {
      name: 'Write CSV from Parquet',
      goal: 1.5,
      sql: `INSERT OVERWRITE DIRECTORY '${ours}' USING csv OPTIONS (header true) SELECT * FROM '${parquet}'`,
      check: summary(`'${ours}/*.csv'`),
      duckdb: { sql: `COPY (FROM '${parquet}') TO '${theirs}'`, check: summary(`'${theirs}'`) },
    },
  ];
}
