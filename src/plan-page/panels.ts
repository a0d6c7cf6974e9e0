/** The panels beside the graph. One shows at a time: the one that the address names, or else the overview. */
import type { StageReport } from '../../planner/physical/report.js';
import { formatBytes } from '../../planner/physical/stages.js';
import { counted, grouped } from '../../planner/wording.js';
import { markup, type Markup } from './markup.js';
import { misestimateText, stageAnchor, timeText, type Step } from './steps.js';

export interface Context {
  readonly sql: string;
  readonly warnings: readonly string[];
}

const MOST_FINDINGS = 5;

type Fact = readonly [name: string, value: string | 0 | false | undefined];

export function overviewPanel(steps: readonly Step[], { sql, warnings }: Context): Markup {
  const misestimated = steps.filter((step) => step.misestimate).sort((a, b) => b.misestimate! - a.misestimate!);
  const findings = [
    ...steps.filter((step) => step.isSlowest).map((step) => finding('slow', step, `slowest, ${timeAndShare(step)}`)),
    ...misestimated.slice(0, MOST_FINDINGS).map((step) => finding('off', step, misestimateText(step))),
    ...warnings.map((warning) => markup`<p class="finding off">${warning}</p>`),
  ];
  return markup`<section id="overview">
<h2>Query</h2><pre>${sql}</pre>
${findings.length > 0 && markup`<h2>Worth a look</h2>${findings}`}
<p class="hint">Rows flow downwards, and a thicker line carries more. Click an operator or a stage for its details.</p>
</section>`;
}

export function stepPanel(step: Step): Markup {
  const { name, detail, rows, estimatedRows, fanOut, milliseconds, memoryBytes, reason, adaptations } = step.operator;
  const figures = facts([
    ['Stage', String(step.stage.id)],
    ['Rows', rows !== undefined && grouped(rows)],
    ['Estimated rows', estimatedRows !== undefined && grouped(estimatedRows)],
    ['Rows for each probe row', fanOut?.toFixed(2)],
    ['Time on all threads', milliseconds !== undefined && timeAndShare(step)],
    ['Memory', memoryBytes && formatBytes(memoryBytes)],
  ]);
  return panel(step.id, name, [
    step.isSlowest && markup`<p class="finding slow">This is the slowest operator.</p>`,
    step.misestimate !== undefined && markup`<p class="finding off">Row ${misestimateText(step)}.</p>`,
    detail !== '' && markup`<pre>${detail}</pre>`,
    figures,
    reason !== undefined && markup`<h2>Chosen because</h2><p>${reason}</p>`,
    adaptations.length > 0 && markup`<h2>Adapted</h2>${adaptations.map((change) => markup`<p>${change}</p>`)}`,
  ]);
}

export function stagePanel(stage: StageReport): Markup {
  const { id, output, milliseconds, tasks, pooledTasks, memoryBytes, shuffledBytes, spilledBytes } = stage;
  const figures = facts([
    ['Time', milliseconds !== undefined && timeText(milliseconds)],
    ['Work', tasks && `${counted(tasks, 'task')} on ${pooledTasks ? 'worker threads' : 'the calling thread'}`],
    ['Memory', memoryBytes && formatBytes(memoryBytes)],
    ['Shuffled', shuffledBytes && formatBytes(shuffledBytes)],
    ['Spilled', spilledBytes && formatBytes(spilledBytes)],
  ]);
  return panel(stageAnchor(stage), `Stage ${id}`, [markup`<pre>→ ${output}</pre>`, figures]);
}

function panel(id: string, title: string, body: readonly (Markup | false)[]): Markup {
  return markup`<section id="${id}"><a class="back" href="#overview">← Overview</a><h3>${title}</h3>${body}</section>\n`;
}

function finding(kind: 'slow' | 'off', { id, operator, stage }: Step, text: string): Markup {
  return markup`<a class="finding ${kind}" href="#${id}"><b>${operator.name}</b> in stage ${stage.id}<br>${text}</a>`;
}

function facts(all: readonly Fact[]): Markup {
  return markup`<dl>${all.map(([name, value]) => (value ? markup`<dt>${name}</dt><dd>${value}</dd>` : false))}</dl>`;
}

function timeAndShare({ operator, timeShare }: Step): string {
  return `${timeText(operator.milliseconds ?? 0)} (${Math.round(100 * timeShare)}%)`;
}
