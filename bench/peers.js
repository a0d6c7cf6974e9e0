// The peers that --peers can name. Each gives the settings of its contestant, after installing what it lacks.
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { pythonWith, runProgram } from './python.js';

const HERE = fileURLToPath(new URL('.', import.meta.url));

/** npm leaves out Polars' platform package on Node 20, since it asks for 22. It runs all the same. */
function installPolarsPlatform() {
  const abi = { linux: '-gnu', win32: '-msvc' }[process.platform] ?? '';
  const name = `nodejs-polars-${process.platform}-${process.arch}${abi}`;
  if (existsSync(`${HERE}node_modules/${name}`)) return;
  const version = JSON.parse(readFileSync(`${HERE}package.json`, 'utf8')).dependencies['nodejs-polars'];
  runProgram('npm', ['install', '--prefix', HERE, '--no-save', '--no-package-lock', '--silent', `${name}@${version}`]);
}

export const PEERS = {
  duckdb: () => ({ label: 'DuckDB', engine: 'duckdb' }),
  polars() {
    installPolarsPlatform();
    return { label: 'Polars', engine: 'polars' };
  },
  'polars-streaming': () => ({ ...PEERS.polars(), label: 'Polars, streaming', streaming: true }),
  'duckdb-wasm': () => ({ label: 'DuckDB-Wasm', engine: 'duckdb-wasm', threads: 1 }),
  spark: () => ({ label: 'Spark', engine: 'spark', python: pythonWith(['pyspark==4.1.4']) }),
  'one-thread': () => ({ label: 'tsql, 1 thread', engine: 'tsql', threads: 1 }),
};
