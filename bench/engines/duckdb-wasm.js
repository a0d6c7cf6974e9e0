// DuckDB-Wasm's build for Node has one thread. Parquet and JSON are extensions, which its package does not carry.
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);
const duckdb = require('@duckdb/duckdb-wasm/dist/duckdb-node-blocking.cjs');
const arrow = require('apache-arrow');

function rowsOf(table) {
  const columns = table.schema.fields.map(({ type }, i) => {
    const values = [...table.getChildAt(i)];
    return arrow.DataType.isDate(type) ? values.map((value) => (value === null ? null : new Date(value))) : values;
  });
  return Array.from({ length: table.numRows }, (_, row) => columns.map((values) => values[row]));
}

function readable(path) {
  if (!path.endsWith('.csv')) throw new Error('It reads only CSV without downloading an extension.');
  return `'${path}'`;
}

export async function open({ memory }) {
  const bundle = (name) => ({ mainModule: require.resolve(`@duckdb/duckdb-wasm/dist/duckdb-${name}.wasm`) });
  const bundles = { mvp: bundle('mvp'), eh: bundle('eh') };
  const database = await duckdb.createDuckDB(bundles, new duckdb.VoidLogger(), duckdb.NODE_RUNTIME);
  await database.instantiate();
  database.open({ query: { castDecimalToDouble: true } });
  const connection = database.connect();
  connection.query('SET autoinstall_known_extensions = false; SET autoload_known_extensions = false');
  connection.query('SET enable_external_file_cache = false');
  if (memory) connection.query(`SET memory_limit = '${memory.replace('B', 'iB')}'`);
  const prepared = new Map();

  function runPrepared(sql, params) {
    if (!prepared.has(sql)) prepared.set(sql, connection.prepare(sql));
    return prepared.get(sql).query(...params);
  }

  return {
    version: database.getVersion().slice(1),
    view: (name, path) => connection.query(`CREATE VIEW ${name} AS FROM ${readable(path)}`),
    load: (name, path) => connection.query(`CREATE TABLE ${name} AS FROM ${readable(path)}`),
    register(name, rows) {
      connection.query(`DROP TABLE IF EXISTS ${name}`);
      const columns = Object.keys(rows[0]).map((key) => {
        const values = rows.map((row) => row[key]);
        return [key, arrow.vectorFromArray(values, typeof values[0] === 'string' ? new arrow.Utf8() : undefined)];
      });
      connection.insertArrowTable(new arrow.Table(Object.fromEntries(columns)), { name });
    },
    rows: (sql, params) => rowsOf(params ? runPrepared(sql, params) : connection.query(sql)),
    store: (name, sql) => connection.query(`CREATE TABLE ${name} AS ${sql}`),
    drop: (name) => connection.query(`DROP TABLE ${name}`),
  };
}
