import { DuckDBInstance, version } from '@duckdb/node-api';

function columnOf([name, sample]) {
  if (typeof sample === 'string') return { name, type: 'VARCHAR', append: 'appendVarchar' };
  if (Number.isInteger(sample)) return { name, type: 'INTEGER', append: 'appendInteger' };
  return { name, type: 'DOUBLE', append: 'appendDouble' };
}

export async function open({ threads, memory }) {
  const options = { threads: String(threads), ...(memory && { memory_limit: memory.replace('B', 'iB') }) };
  const connection = await (await DuckDBInstance.create(':memory:', options)).connect();
  // No engine keeps a file's rows between runs, but it may remember a footer.
  await connection.run('SET enable_external_file_cache = false; SET parquet_metadata_cache = true');
  const prepared = new Map();

  async function register(table, rows) {
    const columns = Object.entries(rows[0]).map(columnOf);
    await connection.run(`CREATE OR REPLACE TABLE ${table} (${columns.map(({ name, type }) => `${name} ${type}`)})`);
    const appender = await connection.createAppender(table);
    for (const row of rows) {
      for (const { name, append } of columns) appender[append](row[name]);
      appender.endRow();
    }
    appender.closeSync();
  }

  async function runPrepared(sql, params) {
    if (!prepared.has(sql)) prepared.set(sql, await connection.prepare(sql));
    prepared.get(sql).bind(params);
    return prepared.get(sql).runAndReadAll();
  }

  return {
    version: version().slice(1),
    view: (name, path) => connection.run(`CREATE VIEW ${name} AS FROM '${path}'`),
    load: (name, path) => connection.run(`CREATE TABLE ${name} AS FROM '${path}'`),
    register,
    rows: async (sql, params) => (await (params ? runPrepared(sql, params) : connection.runAndReadAll(sql))).getRows(),
    store: (name, sql) => connection.run(`CREATE TABLE ${name} AS ${sql}`),
    drop: (name) => connection.run(`DROP TABLE ${name}`),
  };
}
