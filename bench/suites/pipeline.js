// What a pipeline costs over the same SQL through `tsql query`, both as whole processes.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { DATA_DIR, dataFile } from '../data.js';

export const title = 'Pipelines over 10M rows';
export const peers = [];

const ROWS = 10_000_000;
const CUSTOMERS = ROWS / 100;
const CLI = fileURLToPath(new URL('../../dist/cli.cjs', import.meta.url));

const QUERIES = {
  'Join and write': 'SELECT id, amount, region FROM orders JOIN customers USING (customer)',
  'Join and aggregate': `SELECT region, customer, count(*) AS n, sum(amount) AS total
    FROM orders JOIN customers USING (customer) GROUP BY region, customer`,
};

function configuration(sql, paths) {
  const dataObjects = Object.entries(paths).map(([id, path]) => [id, { type: 'ParquetFileDataObject', path }]);
  const transformers = [{ type: 'SQLDfsTransformer', code: { result: sql } }];
  const action = {
    type: 'CustomDataFrameAction',
    inputIds: ['orders', 'customers'],
    outputIds: ['result'],
    transformers,
  };
  return JSON.stringify({ dataObjects: Object.fromEntries(dataObjects), actions: { action } });
}

export async function prepare() {
  const orders = await dataFile(
    `pipeline-orders-${ROWS}.parquet`,
    `SELECT i AS id, (hash(i) % ${CUSTOMERS})::BIGINT AS customer, (hash(i, 1) % 10000)::BIGINT AS amount FROM range(${ROWS}) r(i)`,
  );
  const customers = await dataFile(
    `pipeline-customers-${CUSTOMERS}.parquet`,
    `SELECT i AS customer, 'region ' || i % 50 AS region FROM range(${CUSTOMERS}) r(i)`,
  );
  const folder = join(DATA_DIR, 'pipeline');
  mkdirSync(folder, { recursive: true });
  return Object.entries(QUERIES).map(([name, sql], i) => {
    const [config, ours, theirs] = [`${i}.json`, 'run', 'query/'].map((file) => join(folder, file));
    writeFileSync(config, configuration(sql, { orders, customers, result: ours }));
    const tables = ['-t', `orders=${orders}`, '-t', `customers=${customers}`];
    const answerIn = (path) => [CLI, 'query', `SELECT count(*), sum(hash(*)) FROM '${path}'`];
    return {
      name,
      goal: 1.1,
      tsql: { command: [CLI, 'run', '-c', config, '--feed-sel', 'ids:.*'], check: answerIn(ours) },
      baseline: {
        label: 'tsql query',
        command: [CLI, 'query', ...tables, sql, '-o', theirs, '--format', 'parquet', '--mode', 'overwrite'],
        check: answerIn(theirs),
      },
    };
  });
}
