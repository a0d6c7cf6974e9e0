// One engine in a process of its own, so that its peak memory can be read. measure.js drives it.

const engines = {
  async tsql({ threads, memory, conf, udfs }) {
    const { Engine } = await import('../dist/index.js');
    const engine = new Engine({ threads, memoryLimit: memory, conf });
    if (udfs) (await import(udfs)).registerUdfs(engine);
    return {
      rows: async (sql) => (await engine.sql(sql)).toText(),
      async count(sql) {
        let rows = 0;
        for await (const batch of engine.stream(sql)) rows += batch.numRows;
        return rows;
      },
    };
  },

  async duckdb({ threads, memory }) {
    const { DuckDBInstance } = await import('@duckdb/node-api');
    const options = { threads: String(threads), ...(memory && { memory_limit: memory.replace('B', 'iB') }) };
    const connection = await (await DuckDBInstance.create(':memory:', options)).connect();
    // Both engines read the files anew on every run.
    await connection.run('SET enable_external_file_cache = false');
    const text = (value) => (value === null ? null : String(value));
    return {
      rows: async (sql) => (await connection.runAndReadAll(sql)).getRows().map((row) => row.map(text)),
      async count(sql) {
        let rows = 0;
        for await (const chunk of await connection.stream(sql)) rows += chunk.rowCount;
        return rows;
      },
    };
  },
};

let work;
let engine;

async function open(contestant) {
  work = { threads: 2, setup: [], ...contestant };
  engine = await engines[work.engine](work);
  for (const statement of work.setup) await engine.rows(statement);
  return {};
}

async function run() {
  const start = performance.now();
  const rows = work.stream ? [[String(await engine.count(work.sql))]] : await engine.rows(work.sql);
  const milliseconds = performance.now() - start;
  const peakBytes = process.resourceUsage().maxRSS * 1024;
  return { milliseconds, peakBytes, rows: work.check ? await engine.rows(work.check) : rows };
}

process.on('message', async (message) => {
  process.send(await (message.open ? open(message.open) : run()).catch((error) => ({ error: error.message })));
});

process.on('disconnect', () => process.kill(process.pid));
