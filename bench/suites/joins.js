import { fileURLToPath } from 'node:url';
import { dataFile } from '../data.js';

const [SALES, ORDERS] = [6_000_000, 1_500_000];

const KEYS = {
  dense: (id) => `(${id})::BIGINT`,
  random: (id) => `(hash((${id})::BIGINT) >> 1)::BIGINT`,
  string: (id) => `'order-' || lpad((hash((${id})::BIGINT) % 100000000000000)::VARCHAR, 14, '0')`,
};

async function joinQuery(kind, extension) {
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
  return `SELECT region, count(*) AS n, sum(quantity) AS quantity, sum(price) AS price
    FROM '${sales}' s JOIN '${orders}' o ON s.order_id = o.id GROUP BY region ORDER BY region`;
}

async function tinyJoin() {
  const pets = await dataFile('pets.csv', `SELECT i AS id, 'pet' || i AS name, i % 3 AS vet FROM range(10) t(i)`);
  const vets = await dataFile('vets.csv', `SELECT i AS id, 'vet' || i AS doctor FROM range(3) t(i)`);
  const sql = `SELECT name, doctor FROM '${pets}' p JOIN '${vets}' v ON p.vet = v.id ORDER BY name`;
  const script = (path) => fileURLToPath(new URL(path, import.meta.url));
  return {
    tsql: { command: [script('../../dist/cli.cjs'), 'query', sql] },
    peer: { command: [script('../duckdb-script.js'), sql] },
  };
}

export async function prepare() {
  const dense = await joinQuery('dense', 'parquet');
  return [
    { name: 'Parquet 6M × 1.5M, dense integer keys', goal: 0.8, sql: dense },
    { name: 'Parquet 6M × 1.5M, random 64-bit keys', goal: 1.2, sql: await joinQuery('random', 'parquet') },
    { name: 'Parquet 6M × 1.5M, string keys', goal: 1.2, sql: await joinQuery('string', 'parquet') },
    { name: 'CSV 6M × 1.5M, dense integer keys', goal: 0.8, sql: await joinQuery('dense', 'csv') },
    { name: 'Two tiny files, whole process', goal: 0.8, runs: 21, ...(await tinyJoin()) },
    {
      name: 'Dense keys, two threads against one',
      goal: 1 / 1.5,
      sql: dense,
      peer: { engine: 'tsql', label: 'tsql, 1 thread', threads: 1 },
    },
  ];
}
