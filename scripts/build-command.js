// Builds the `tsql` command: one bundle, the launcher, and V8's cache of the code that small queries run.
import { execFileSync } from 'node:child_process';
import { chmodSync, copyFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { build } from 'esbuild';

const LAUNCHER = 'dist/cli.cjs';

/** The cache holds the functions that have run, so this goes through the usual formats and operators. */
const WARM_UP = `
  INSERT OVERWRITE DIRECTORY 'b' USING parquet SELECT * FROM 'a.csv';
  SELECT * FROM 'a.csv' JOIN 'a.json' USING (id) WHERE name LIKE 'a%' AND id IN (1, 2) ORDER BY name;
  WITH b AS (SELECT * FROM 'b')
  SELECT a.name, count(*) AS n, sum(a.price) FROM 'a.csv' a LEFT JOIN b ON a.id = b.id WHERE a.id > 0
  GROUP BY a.name ORDER BY n DESC LIMIT 5`;

function writeCodeCache() {
  const cwd = mkdtempSync(join(tmpdir(), 'warm-up-'));
  const launcher = resolve(LAUNCHER);
  const program = `
    const { script, cachePath } = require(process.argv[1]);
    process.on('exit', () => fs.writeFileSync(cachePath, script.createCachedData()));`;
  try {
    writeFileSync(join(cwd, 'a.csv'), 'id,name,price,day\n1,a,1.5,2024-03-01\n2,"b",2.5,2024-03-02\n');
    writeFileSync(join(cwd, 'a.json'), '{"id": 1, "tag": "x"}\n');
    execFileSync(process.execPath, ['-e', program, launcher, 'query', WARM_UP], {
      cwd,
      stdio: 'pipe',
      timeout: 30_000,
    });
  } catch (error) {
    console.warn(`The command will start more slowly, because its warm-up failed: ${error.stderr ?? error}`);
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

export async function buildCommand() {
  rmSync('dist/command.cache', { force: true });
  await build({
    entryPoints: ['src/cli/main.ts'],
    outfile: 'dist/command.cjs',
    bundle: true,
    format: 'cjs',
    platform: 'node',
    target: 'node20',
    // Small packages are bundled. These are large and seldom used, or need files of their own.
    external: [
      '@dagrejs/dagre',
      '@grpc/grpc-js',
      'apache-arrow',
      'chardet',
      'iconv-lite',
      'node-sql-parser',
      'piscina',
      'protobufjs',
    ],
    // A script compiled by the launcher has `require`, but no `import()` or `import.meta`.
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': 'bundle.url' },
    banner: {
      js: `(function (require, __filename) { 'use strict';
const bundle = { get url() { return require('node:url').pathToFileURL(__filename).href; } };`,
    },
    footer: { js: '})' },
    logLevel: 'warning',
  });
  copyFileSync('src/cli/launcher.cjs', LAUNCHER);
  chmodSync(LAUNCHER, 0o755);
  writeCodeCache();
}
