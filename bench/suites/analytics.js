import { dataFile } from '../data.js';

export const title = 'Sorts, windows and distinct counts of 10M rows';

export async function prepare() {
  const visits = await dataFile(
    'visits.parquet',
    `SELECT i AS id, (hash(i, 1) % 100000)::INT AS account, (hash(i, 2) % 3000000)::BIGINT AS visitor,
       (hash(i, 3) % 1000000000) / 100 AS amount, 'page-' || hash(i, 4) % 1000000 AS page FROM range(10000000) t(i)`,
  );
  const ranked = `SELECT rank() OVER w AS place, sum(visitor) OVER w AS running FROM visits
    WINDOW w AS (PARTITION BY account ORDER BY amount)`;
  // The last rows of a sort cannot be known without all of it, and show whether it is right.
  const sorted = (keys) => `SELECT id, amount, page FROM visits ORDER BY ${keys}, id OFFSET 9999990`;
  return [
    { name: 'Sort 10M rows by a number', sql: sorted('amount') },
    { name: 'Sort 10M rows by a string', sql: sorted('page') },
    { name: 'Top 100 of 10M', sql: `SELECT id, amount, page FROM visits ORDER BY amount DESC, id LIMIT 100` },
    { name: 'Rank and running sum, 100,000 partitions', sql: `SELECT sum(place), sum(running) FROM (${ranked})` },
    { name: 'Count distinct, 3M values', sql: `SELECT count(DISTINCT visitor) FROM visits` },
    {
      name: 'Count distinct strings, by group',
      sql: `SELECT account % 10 AS k, count(DISTINCT page) FROM visits GROUP BY k ORDER BY k`,
    },
  ].map((work) => ({ ...work, tables: { visits }, goal: 1.5 }));
}
