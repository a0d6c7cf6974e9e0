import { dataFile } from '../data.js';

export const title = 'Join 6M × 1.5M rows and aggregate';

const [SALES, ORDERS] = [6_000_000, 1_500_000];

const KEYS = {
  dense: (id) => `(${id})::BIGINT`,
  random: (id) => `(hash((${id})::BIGINT) >> 1)::BIGINT`,
  string: (id) => `'order-' || lpad((hash((${id})::BIGINT) % 100000000000000)::VARCHAR, 14, '0')`,
};

async function tablesOf(kind, extension) {
  const key = KEYS[kind];
  const orders = await dataFile(
    `orders-${kind}.${extension}`,
    `SELECT ${key('i')} AS id, (hash(i, 1) % 25)::INT AS region FROM range(${ORDERS}) t(i)`,
  );
  const sales = await dataFile(
    `sales-${kind}.${extension}`,
    `SELECT ${key(`hash(i, 2) % ${ORDERS}`)} AS order_id, (hash(i, 3) % 50)::INT AS quantity,
       (hash(i, 4) % 10000000) / 100 AS price FROM range(${SALES}) t(i)`,
  );
  return { orders, sales };
}

export async function prepare() {
  const sql = `SELECT region, count(*) AS n, sum(quantity) AS quantity, sum(price) AS price
    FROM sales s JOIN orders o ON s.order_id = o.id GROUP BY region ORDER BY region`;
  return [
    { name: 'Parquet, dense integer keys', goal: 0.8, sql, tables: await tablesOf('dense', 'parquet') },
    { name: 'Parquet, random 64-bit keys', goal: 1.2, sql, tables: await tablesOf('random', 'parquet') },
    { name: 'Parquet, string keys', goal: 1.2, sql, tables: await tablesOf('string', 'parquet') },
    { name: 'CSV, dense integer keys', goal: 0.8, sql, tables: await tablesOf('dense', 'csv') },
  ];
}
