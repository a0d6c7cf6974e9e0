// Installs the package into empty folders in each way that users do, and runs a threaded join from each.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

const ROWS = 200_000;
const JOIN = "SELECT count(*) AS n FROM 'ids.csv' a JOIN 'ids.csv' b USING (id)";
const APPLICATION = `
  import { Engine } from 'tsql-engine';
  let workers = 0;
  process.on('worker', () => workers++);
  const result = await new Engine({ threads: 2, conf: { 'tsql.parallelBytes': 0 } }).sql(${JSON.stringify(JOIN)});
  console.log(JSON.stringify({ rows: result.toArray(), warnings: result.warnings, isThreaded: workers > 0 }));`;

function run(cwd, command, ...args) {
  return execFileSync(command, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
}

function check(title, ...installArgs) {
  const folder = mkdtempSync(join(scratch, 'app-'));
  writeFileSync(join(folder, 'package.json'), '{ "private": true }');
  writeFileSync(join(folder, 'ids.csv'), ['id', ...Array(ROWS).keys()].join('\n'));
  writeFileSync(join(folder, 'app.mjs'), APPLICATION);
  run(folder, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', '--loglevel=error', ...installArgs);

  const command = join(folder, 'node_modules/.bin/tsql');
  assert.equal(run(folder, command, 'query', JOIN, '--threads=2', '--conf=tsql.parallelBytes=0'), `n\n${ROWS}\n`);
  const imported = JSON.parse(run(folder, process.execPath, 'app.mjs'));
  assert.deepEqual(imported, { rows: [{ n: ROWS }], warnings: [], isThreaded: true });
  console.log(`ok: ${title}`);
}

const scratch = mkdtempSync(join(tmpdir(), 'check-install-'));
try {
  const packed = run('.', 'npm', 'pack', '--silent', '--pack-destination', scratch).trim().split('\n').at(-1);
  check('from npm pack', join(scratch, packed));
  check('from npm pack, with --ignore-scripts', join(scratch, packed), '--ignore-scripts');
  const commit = run('.', 'git', 'rev-parse', 'HEAD').trim();
  check('from a git URL', `git+${pathToFileURL(process.cwd())}#${commit}`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
