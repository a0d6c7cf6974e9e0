// Benchmark files are made once, by DuckDB with its default options, and kept in bench/data or TSQL_BENCH_DATA.
import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { DuckDBInstance } from '@duckdb/node-api';

export const DATA_DIR = process.env.TSQL_BENCH_DATA ?? fileURLToPath(new URL('data', import.meta.url));

/** The path of a file with the rows of `query`. The name's extension gives the format. */
export async function dataFile(name, query, copyOptions) {
  const path = join(DATA_DIR, name);
  if (existsSync(path)) return path;
  mkdirSync(DATA_DIR, { recursive: true });
  const unfinished = join(DATA_DIR, `unfinished-${basename(name)}`);
  const instance = await DuckDBInstance.create();
  await (await instance.connect()).run(`COPY (${query}) TO '${unfinished}' ${copyOptions ? `(${copyOptions})` : ''}`);
  instance.closeSync();
  renameSync(unfinished, path);
  return path;
}
