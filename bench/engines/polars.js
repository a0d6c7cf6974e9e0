// Polars runs the same SQL as the others, through its SQLContext, which plans lazy frames.
import { createRequire } from 'node:module';
import { extname } from 'node:path';

/** Its SQL has no parameters. */
function withLiterals(sql, params = []) {
  const literals = params.map((value) => (typeof value === 'string' ? `'${value}'` : value));
  return sql.replaceAll('?', () => literals.shift());
}

export async function open({ threads, memory, streaming }) {
  if (memory) throw new Error('It has no memory limit.');
  process.env.POLARS_MAX_THREADS = String(threads);
  const { default: polars } = await import('nodejs-polars');
  const scanners = {
    '.parquet': (path) => polars.scanParquet(path),
    '.csv': (path) => polars.scanCSV(path, { tryParseDates: true }),
    '.jsonl': (path) => polars.scanJson(path),
  };
  const scan = (path) => scanners[extname(path)](path);
  const context = polars.SQLContext();
  const collect = (sql) => context.execute(sql).collectSync({ engine: streaming ? 'streaming' : 'auto' });

  return {
    version: createRequire(import.meta.url)('nodejs-polars/package.json').version,
    view: (name, path) => context.register(name, scan(path)),
    load: (name, path) => context.register(name, scan(path).collectSync().rechunk()),
    register: (name, rows) => context.register(name, polars.readRecords(rows)),
    rows: (sql, params) => collect(withLiterals(sql, params)).rows(),
    store: (name, sql) => context.register(name, collect(sql)),
    async drop(name) {
      context.unregister(name);
      // A frame is freed by a finalizer, a turn of the event loop after its wrapper is collected.
      globalThis.gc();
      await new Promise(setImmediate);
    },
  };
}
