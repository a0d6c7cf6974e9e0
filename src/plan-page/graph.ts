/** The plan as an SVG graph. Rows flow downwards, from the scans to the result, and each stage is a box. */
import type { StageReport } from '../../planner/physical/report.js';
import { layOut, type Box, type LayoutNode, type Point, type Route } from './layout.js';
import { markup, type Markup } from './markup.js';
import { misestimateText, rowsOf, rowsText, stageAnchor, timeText, type Step } from './steps.js';

const CARD = { width: 264, height: 54, padding: 12 };
const PILL = { width: 200, height: 26 };
const RESULT = 'result';
const THICKEST_EDGE = 12;
/** Added to a stage's box, for its name and for the label of the edge that leaves it. */
const STAGE_MARGIN = { top: 14, bottom: 4 };
/** A graph that is too wide shrinks this far, and then scrolls. */
const LEAST_SCALE = 0.6;
/** Text is not measured, so these are generous. */
const CHARACTER_WIDTH = { code: 6.7, badge: 5.6 };

const isExchange = ({ operator }: Step): boolean => operator.stage !== undefined;

export function drawGraph(steps: readonly Step[]): Markup {
  const byId = new Map(steps.map((step) => [step.id, step]));
  const { width, height, boxes, routes } = layOut(nodesOf(steps));
  const mostRows = steps.reduce((most, { operator }) => Math.max(most, rowsOf(operator)), 1);
  const stages = [...new Set(steps.map(({ stage }) => stage))];
  return markup`<svg width="${width}" viewBox="0 0 ${width} ${height}" style="min-width: ${Math.round(LEAST_SCALE * width)}px" aria-label="The plan">
${stages.map((stage) => drawStage(stage, boxes.get(stageAnchor(stage))!))}
${routes.map((route) => drawEdge(byId.get(route.from)!, route, mostRows))}
${steps.map((step) => (isExchange(step) ? drawExchange : drawOperator)(step, boxes.get(step.id)!))}
<g class="result" ${placed(boxes.get(RESULT)!)}>${pill('Result')}</g>
</svg>`;
}

function nodesOf(steps: readonly Step[]): LayoutNode[] {
  const nodes = steps.map((step) => ({
    ...(isExchange(step) ? PILL : CARD),
    id: step.id,
    group: stageAnchor(step.stage),
    inputs: step.inputIds,
  }));
  return [...nodes, { ...PILL, id: RESULT, inputs: [nodes[nodes.length - 1].id] }];
}

function placed({ x, y, width, height }: Box): Markup {
  return markup`transform="translate(${x - width / 2} ${y - height / 2})"`;
}

function drawStage(stage: StageReport, box: Box): Markup {
  const time = stage.milliseconds !== undefined && markup`<tspan dx="6">${timeText(stage.milliseconds)}</tspan>`;
  return markup`<a class="stage" href="#${stageAnchor(stage)}"><g ${placed(box)}>
<rect y="${-STAGE_MARGIN.top}" width="${box.width}" height="${box.height + STAGE_MARGIN.top + STAGE_MARGIN.bottom}" rx="12"/>
<text x="14" y="3">Stage ${stage.id}${time}</text>
</g></a>`;
}

/** The square root keeps small edges apart, and still shows which one carries the bulk. The label avoids the bend. */
function drawEdge({ operator }: Step, { points }: Route, mostRows: number): Markup {
  const thickness = 1 + (THICKEST_EDGE - 1) * Math.sqrt(rowsOf(operator) / mostRows);
  const [start, next] = points;
  const [anchor, side] = next.x > start.x + 1 ? ['end', -1] : ['start', 1];
  return markup`<g class="edge"><path d="${curveThrough(points)}" stroke-width="${thickness.toFixed(1)}"/>
<text x="${start.x + side * (thickness / 2 + 6)}" y="${start.y + 13}" text-anchor="${anchor}">${rowsText(operator)}</text></g>`;
}

function curveThrough(points: readonly Point[]): string {
  const bends = points.slice(1).map(({ x, y }, i) => {
    const middle = (points[i].y + y) / 2;
    return `C${points[i].x} ${middle} ${x} ${middle} ${x} ${y}`;
  });
  return `M${points[0].x} ${points[0].y}${bends.join('')}`;
}

function drawOperator(step: Step, box: Box): Markup {
  const { id, operator, isSlowest, misestimate, timeShare } = step;
  const { width, height, padding } = CARD;
  const inner = width - 2 * padding;
  const classes = ['operator', isSlowest && 'slowest', misestimate && 'misestimated'].filter(Boolean).join(' ');
  const timing =
    operator.milliseconds !== undefined &&
    markup`<text class="time" x="${width - padding}" y="22">${timeText(operator.milliseconds)}</text>
<rect class="share" x="${padding}" y="${height - 8}" width="${Math.floor(inner * timeShare)}" height="3" rx="1.5"/>`;
  return markup`<a class="${classes}" href="#${id}"><g ${placed(box)}>
<rect class="card" width="${width}" height="${height}" rx="8"/>
<text class="name" x="${padding}" y="22">${operator.name}</text>${timing}
<svg x="${padding}" width="${inner}" height="${height}"><text class="detail" y="39">${clipped(operator.detail, inner)}</text></svg>
${isSlowest && badge('slow', 'slowest', () => padding)}
${misestimate !== undefined && badge('off', misestimateText(step), (own) => width - padding - own)}
</g></a>`;
}

function drawExchange({ id, operator }: Step, box: Box): Markup {
  const kind = /^\w+/.exec(operator.detail)?.[0];
  return markup`<a class="exchange" href="#${id}"><g ${placed(box)}>${pill(`${operator.name} ${kind}`)}</g></a>`;
}

function pill(label: string): Markup {
  const { width, height } = PILL;
  return markup`<rect class="card" width="${width}" height="${height}" rx="${height / 2}"/>
<text x="${width / 2}" y="${height / 2}">${label}</text>`;
}

/** It sits on the upper border of a card. */
function badge(kind: 'slow' | 'off', label: string, leftFor: (width: number) => number): Markup {
  const width = label.length * CHARACTER_WIDTH.badge + 14;
  return markup`<g class="badge ${kind}" transform="translate(${leftFor(width)} -8)">
<rect width="${width}" height="16" rx="8"/><text x="${width / 2}" y="8">${label}</text></g>`;
}

function clipped(text: string, width: number): string {
  const length = Math.floor(width / CHARACTER_WIDTH.code);
  return text.length > length ? `${text.slice(0, length - 1).toWellFormed()}…` : text;
}
