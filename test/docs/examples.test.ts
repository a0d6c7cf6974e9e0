/**
 * Runs the examples of the README and of docs/, each page in a folder of its own that holds `flights.parquet`,
 * `airports.csv` and `examples/`. The `js` blocks of a page are one module. In `sh` blocks, each line that begins with
 * `npx tsql` is run.
 */
import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { CLI, folderWith, openEngine, startNode } from '../engine/workspace.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const DATA = join(ROOT, 'node_modules/vega-datasets/data');

function blocksOf(page, language) {
  const text = readFileSync(join(ROOT, page), 'utf8');
  return [...text.matchAll(new RegExp(`^\`\`\`${language}\\r?\\n([^]*?)^\`\`\``, 'gm'))].map(([, code]) => code);
}

function commandsOf(page) {
  const lines = blocksOf(page, 'sh').flatMap((block) => block.replaceAll(/\\\r?\n/g, '').split(/\r?\n/));
  return lines.filter((line) => line.startsWith('npx tsql '));
}

async function exampleFolder() {
  const folder = folderWith({ 'airports.csv': readFileSync(join(DATA, 'airports.csv')) });
  cpSync(join(ROOT, 'examples'), join(folder, 'examples'), { recursive: true });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/tsql-engine'), 'junction');
  symlinkSync(join(DATA, '..'), join(folder, 'node_modules/vega-datasets'), 'junction');
  const flights = openEngine({ threads: 0 }).read.parquet(join(DATA, 'flights-3m.parquet'));
  await flights.limit(2000).write.saveFile(join(folder, 'flights.parquet'));
  return folder;
}

const pages = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)].filter(
  (page) => page.endsWith('.md') && blocksOf(page, 'js').length + commandsOf(page).length > 0,
);

test.each(pages)('the examples of %s run', async (page) => {
  const cwd = await exampleFolder();
  writeFileSync(join(cwd, 'page.mjs'), blocksOf(page, 'js').join('\n'));
  const { status, stderr } = await startNode(['page.mjs'], { cwd }).ended;
  expect(status, stderr).toBe(0);
  for (const command of commandsOf(page)) {
    const script = command.replace('npx tsql', '"$0" "$1"');
    const running = promisify(execFile)('sh', ['-c', script, process.execPath, CLI], { cwd });
    running.child.stdin.end();
    await expect(running, command).resolves.toBeDefined();
  }
});

test('the tutorial gets the same answers in SQL and with DataFrames', async () => {
  const { stdout, stderr } = await startNode([join(ROOT, 'examples/flights.js')]).ended;
  const answers = stdout.split(/^## .*\n\n/m).slice(1);
  const tables = answers.map((answer) => answer.match(/[^]*?only showing top 5 rows\n/g));
  expect([stderr, tables.length]).toEqual(['', 4]);
  for (const [inSql, withFrames] of tables) expect(withFrames).toBe(inSql);

  const origins = JSON.parse(readFileSync(join(DATA, 'flights-20k.json'), 'utf8')).map(({ origin }) => origin);
  const flightsFrom = (code) => origins.filter((origin) => origin === code).length;
  expect(answers[0]).toMatch(new RegExp(`DFW\\|.*\\| *${flightsFrom('DFW')}\\|`));
  expect(answers[3]).toMatch(new RegExp(`HNL\\| *${flightsFrom('HNL')}\\|`));
});
