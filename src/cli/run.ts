/** `tsql run`. */
import { counted } from '../../planner/wording.js';
import { checkPipeline } from '../pipeline/check.js';
import { Graph } from '../pipeline/graph.js';
import { runPipeline, type Outcome } from '../pipeline/run.js';
import type { Arguments } from './arguments.js';
import { drawTable } from './draw-table.js';
import { withPipeline } from './pipeline.js';
import { escapeControlsInLines } from './printable.js';
import { reportError } from './report.js';
import { print, terminalWidth } from './standard-output.js';

const SUMMARY_COLUMNS = [
  { name: 'action' },
  { name: 'status' },
  { name: 'rows', isNumber: true },
  { name: 'time', isNumber: true },
];

export async function runCommand(args: Arguments): Promise<void> {
  const test = args.choice('test', ['config', 'dry-run']);
  await withPipeline(args, async (pipeline, context) => {
    if (test === 'config') return printValid(new Graph(pipeline));
    const graph = await checkPipeline(pipeline, context);
    if (test === 'dry-run') return printValid(graph);
    await summarize(runPipeline(graph, context));
  });
}

async function summarize(outcomes: AsyncIterable<Outcome>): Promise<void> {
  const summary: string[][] = [];
  for await (const outcome of outcomes) {
    if (outcome.step.sinks.length > 0 || outcome.error) summary.push(summaryRow(outcome));
    if (!outcome.error) continue;
    process.exitCode = 1;
    await reportError(outcome.error);
  }
  await print((await drawTable(SUMMARY_COLUMNS, summary, terminalWidth())).text);
}

function printValid({ steps }: Graph): Promise<void> {
  const names = steps.filter(({ sinks }) => sinks.length > 0).map(({ name }) => `  ${name}\n`);
  return print(
    escapeControlsInLines(
      `The pipeline is valid, and would run ${counted(names.length, 'action')}:\n${names.join('')}`,
    ),
  );
}

function summaryRow({ step, status, rows, milliseconds }: Outcome): string[] {
  const hasRun = status === 'succeeded' || status === 'failed';
  return [
    step.name,
    status,
    status === 'succeeded' ? String(rows) : '',
    hasRun ? `${(milliseconds / 1000).toFixed(2)} s` : '',
  ];
}
