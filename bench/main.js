// Runs the suites in bench/suites against DuckDB. Usage: npm run bench -- [suite …] [--only TEXT] [--runs N] [--warm-ups N]
import { readdirSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { measure } from './measure.js';
import { printHeader, printRow, printSummary } from './report.js';

const { values: options, positionals: names } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: 'string', multiple: true },
    runs: { type: 'string', default: '5' },
    // Rounds that are not counted. They warm the file cache, and V8's compilers on every thread.
    'warm-ups': { type: 'string', default: '5' },
  },
});

const everySuite = readdirSync(new URL('suites', import.meta.url)).map((file) => file.replace(/\.js$/, ''));

for (const name of names.length > 0 ? names : everySuite) {
  const suite = await import(`./suites/${name}.js`);
  if (suite.onlyByName && names.length === 0) continue;
  printHeader(name);
  const rows = [];
  for (const work of await suite.prepare()) {
    if (options.only && !options.only.some((text) => work.name.includes(text))) continue;
    const row = await measure(work, {
      runs: work.runs ?? Number(options.runs),
      warmUps: work.warmUps ?? Number(options['warm-ups']),
    });
    if (row.mismatch) process.exitCode = 1;
    printRow(row);
    rows.push(row);
  }
  if (suite.summarise) printSummary(rows);
}
