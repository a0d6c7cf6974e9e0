/** A plan as one HTML page. It has no script and loads nothing: a click is a link to a panel of the page itself. */
import { limitExceeded } from '../../planner/errors.js';
import type { PlanReport } from '../../planner/physical/report.js';
import { formatBytes } from '../../planner/physical/stages.js';
import { grouped } from '../../planner/wording.js';
import { drawGraph } from './graph.js';
import { Markup, markup } from './markup.js';
import { overviewPanel, stagePanel, stepPanel, type Context } from './panels.js';
import { stageAnchor, stepsOf, timeText } from './steps.js';
import { STYLE, styleOfSelection } from './style.js';

/** Laying out more would take minutes. */
const MOST_OPERATORS = 1000;

export function planPage(report: PlanReport, context: Context): string {
  const steps = stepsOf(report);
  if (steps.length > MOST_OPERATORS) {
    throw limitExceeded({
      message: `The plan has ${grouped(steps.length)} operators, and a page holds ${grouped(MOST_OPERATORS)}.`,
      hint: 'Use --format text or json.',
    });
  }
  const anchors = [...steps.map(({ id }) => id), ...report.stages.map(stageAnchor)];
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>tsql query plan</title>
<style>${new Markup(STYLE + styleOfSelection(anchors))}</style>
</head>
<body>
<header><h1><b>tsql</b> query plan</h1>${totals(report)}</header>
<main>${drawGraph(steps)}</main>
<aside>
${steps.map(stepPanel)}${report.stages.map(stagePanel)}${overviewPanel(steps, context)}
</aside>
</body>
</html>
`.source;
}

function totals({ stages }: PlanReport): Markup[] {
  const figure = (name: string, value: string): Markup => markup`<p><b>${value}</b> ${name}</p>`;
  const sum = (name: 'milliseconds' | 'spilledBytes'): number => stages.reduce((all, it) => all + (it[name] ?? 0), 0);
  const { root } = stages[stages.length - 1];
  const stageCount = figure(stages.length === 1 ? 'stage' : 'stages', grouped(stages.length));
  if (root.rows === undefined) return [stageCount, figure('only: --analyze runs the query', 'estimates')];
  return [
    figure(root.rows === 1 ? 'row' : 'rows', grouped(root.rows)),
    stageCount,
    figure('in all', timeText(sum('milliseconds'))),
    figure('peak memory', formatBytes(Math.max(...stages.map(({ memoryBytes = 0 }) => memoryBytes)))),
    ...(sum('spilledBytes') > 0 ? [figure('spilled', formatBytes(sum('spilledBytes')))] : []),
  ];
}
