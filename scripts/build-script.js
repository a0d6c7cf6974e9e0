// Builds the one script that the library, the command and the threads run, and V8's cache of its compiled code.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { build } from 'esbuild';

/** The cache holds the functions that have run, so this goes through the usual formats and operators. */
const WARM_UP = `
  INSERT OVERWRITE DIRECTORY 'b' USING parquet SELECT * FROM 'a.csv';
  SELECT * FROM 'a.csv' JOIN 'a.json' USING (id) WHERE name LIKE 'a%' AND id IN (1, 2) ORDER BY name;
  WITH b AS (SELECT * FROM 'b')
  SELECT a.name, count(*) AS n, sum(a.price) FROM 'a.csv' a LEFT JOIN b ON a.id = b.id WHERE a.id > 0
  GROUP BY a.name ORDER BY n DESC LIMIT 5`;

export function writeCodeCache() {
  const cwd = mkdtempSync(join(tmpdir(), 'warm-up-'));
  const program = `
    const { script, library, worker } = require(process.argv[1]);
    process.on('exit', () => fs.writeFileSync(${JSON.stringify(resolve('dist/tsql.cache'))}, script.createCachedData()));
    worker();
    new (library().Engine)().sql("FROM 'a.csv'").then((result) => [result.toArray(), result.toRows()]);`;
  try {
    writeFileSync(join(cwd, 'a.csv'), 'id,name,price,day\n1,a,1.5,2024-03-01\n2,"b",2.5,2024-03-02\n');
    writeFileSync(join(cwd, 'a.json'), '{"id": 1, "tag": "x"}\n');
    execFileSync(process.execPath, ['-e', program, resolve('dist/cli.cjs'), 'query', WARM_UP], {
      cwd,
      stdio: 'pipe',
      timeout: 30_000,
    });
  } catch (error) {
    console.warn(`tsql will start more slowly, because its warm-up failed: ${error.stderr ?? error}`);
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

/** Arrow's classes must be those that the application imports, and `require` would give a second copy. */
const importingArrow = {
  name: 'import-arrow',
  setup: (bundler) =>
    bundler.onLoad({ filter: /arrow\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replaceAll("await import('apache-arrow')", 'await importArrow()'),
      loader: 'ts',
    })),
};

/** esbuild escapes strings, but not regular expressions and templates, where an escape means the same. */
function asAscii(code) {
  return code.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export async function buildScript() {
  const { outputFiles } = await build({
    entryPoints: ['src/launch/entries.cjs'],
    write: false,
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
      'yaml',
    ],
    // A script has neither `import()` nor `import.meta`.
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': 'bundle.url' },
    plugins: [importingArrow],
    banner: {
      js: `(function (require, importArrow, __filename) { 'use strict';
const module = {};
const bundle = { get url() { return require('node:url').pathToFileURL(__filename).href; } };`,
    },
    footer: { js: 'return module.exports; })' },
    logLevel: 'warning',
  });
  writeFileSync('dist/tsql.cjs', asAscii(outputFiles[0].text));
}
