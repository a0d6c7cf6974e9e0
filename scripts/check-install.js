// Installs the package into empty folders in each way that users do, and runs a threaded join from each.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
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

const CONSUMER = `
  import { col, count, Engine, lit, TsqlError, Window, row_number, type DataFrame, type Result } from 'tsql-engine';
  const engine = new Engine({ memoryLimit: '1GB' });
  const km = engine.udf('km', (miles) => miles * 1.609, { returns: 'double' });
  const ids: DataFrame = engine.read.option('header', true).csv('ids.csv');
  const joined = ids.join(ids, ['id'], 'right_anti', { rightPrefix: 'r_', validate: 'many-to-one' });
  const ranked = joined.select(km('id').as('km'), row_number().over(Window.orderBy(col('id').desc())));
  export const result: Result = await ranked.groupBy('km').agg(count(lit(1))).collect();
  export const rows: { km: number }[] = result.toArray<{ km: number }>();
  export const codeOf = (error: unknown) => (error instanceof TsqlError ? error.code : undefined);
  type Takes<List extends readonly unknown[], Item> = Item extends List[number] ? true : false;
  export const refusesUnknownTypes: Takes<[Parameters<DataFrame['join']>[2]], 'sideways'> = false;`;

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
  return folder;
}

/** Without skipLibCheck, so that the declarations themselves are checked. */
function checkTypes(folder) {
  const compilerOptions = { strict: true, exactOptionalPropertyTypes: true, module: 'nodenext', noEmit: true };
  writeFileSync(join(folder, 'consumer.mts'), CONSUMER);
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: ['consumer.mts'] }));
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc], { cwd: folder, stdio: 'inherit' });
  console.log('ok: the types, in a strict project');
}

const scratch = mkdtempSync(join(tmpdir(), 'check-install-'));
try {
  const packed = run('.', 'npm', 'pack', '--silent', '--pack-destination', scratch).trim().split('\n').at(-1);
  checkTypes(check('from npm pack', join(scratch, packed)));
  check('from npm pack, with --ignore-scripts', join(scratch, packed), '--ignore-scripts');
  const commit = run('.', 'git', 'rev-parse', 'HEAD').trim();
  check('from a git URL', `git+${pathToFileURL(process.cwd())}#${commit}`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
