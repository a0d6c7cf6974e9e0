// Charts saved runs together, and prints their tables again. Usage: node bench/redraw.js CHART.svg RUN.json …
import { readFileSync, writeFileSync } from 'node:fs';
import { drawChart } from './chart.js';
import { printHeading, printSummary, printWork } from './report.js';

const [chart, ...files] = process.argv.slice(2);
if (!chart?.endsWith('.svg') || files.length === 0) throw new Error('Usage: node bench/redraw.js CHART.svg RUN.json …');

const runs = files.map((file) => JSON.parse(readFileSync(file, 'utf8')));
writeFileSync(chart, drawChart(runs));
for (const suite of runs.flatMap((run) => run.suites)) {
  printHeading(suite);
  suite.works.forEach(printWork);
  printSummary(suite);
}
