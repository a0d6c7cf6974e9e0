// Runs test/spark against a real Spark Connect server. Its arguments go to vitest.
//   TSQL_TEST_REMOTE   a server on this machine that is already running, such as sc://127.0.0.1:15002
//   PYSPARK_PYTHON     a Python that already has pyspark 4.1
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { startSparkServer } from './spark-server.js';

const PYSPARK = 'pyspark==4.1.*';
/** It is outside the clone, so that one download of 450 MB serves every checkout. */
const CACHE = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'tsql');

function installPySpark() {
  const folder = join(CACHE, 'pyspark-4.1');
  const [python, installed] = [join(folder, 'bin', 'python'), join(folder, 'installed')];
  if (existsSync(installed)) return python;
  console.log(`Installing ${PYSPARK} into ${folder}`);
  execFileSync('python3', ['-m', 'venv', '--clear', folder], { stdio: 'inherit' });
  execFileSync(python, ['-m', 'pip', 'install', '--quiet', '--no-compile', PYSPARK], { stdio: 'inherit' });
  writeFileSync(installed, '');
  return python;
}

async function runTests(env) {
  const args = ['node_modules/vitest/vitest.mjs', 'run', '--config', 'test/spark/vitest.config.js'];
  const vitest = spawn(process.execPath, [...args, ...process.argv.slice(2)], { env, stdio: 'inherit' });
  process.once('exit', () => vitest.kill());
  const [status] = await once(vitest, 'exit');
  return status ?? 1;
}

// Exiting is what stops the server and the tests.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => process.exit(130));

const python = process.env.PYSPARK_PYTHON ?? installPySpark();
const remote = process.env.TSQL_TEST_REMOTE ?? (await startSparkServer(python));
const env = { TSQL_BENCH_DATA: join(CACHE, 'data'), ...process.env, PYSPARK_PYTHON: python, TSQL_TEST_REMOTE: remote };
process.exit(await runTests(env));
