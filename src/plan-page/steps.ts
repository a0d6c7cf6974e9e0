/** The operators of a plan as one list, with what deserves the reader's attention. */
import type { OperatorReport, PlanReport, StageReport } from '../../planner/physical/report.js';
import { counted, grouped } from '../../planner/wording.js';

export interface Step {
  /** Its anchor in the page. */
  readonly id: string;
  readonly operator: OperatorReport;
  readonly stage: StageReport;
  /** The operators whose rows it reads, in this stage or an earlier one. */
  readonly inputIds: readonly string[];
  /** Of the time of all operators. */
  readonly timeShare: number;
  readonly isSlowest: boolean;
  /** How many times too high or too low its estimate was, if that is bad and its own fault. */
  readonly misestimate?: number;
}

const BAD_FACTOR = 10;
/** Among fewer rows than this, no estimate changes the plan. */
const LEAST_ROWS_THAT_MATTER = 100;

export function stepsOf({ stages }: PlanReport): Step[] {
  const within = (operator: OperatorReport): OperatorReport[] => [...operator.inputs.flatMap(within), operator];
  const placed = stages.flatMap((stage) => within(stage.root).map((operator) => ({ stage, operator })));
  const ids = new Map(placed.map(({ operator }, i) => [operator, `step-${i + 1}`]));
  const roots = new Map(stages.map(({ id, root }) => [id, root]));
  const times = placed.map(({ operator }) => operator.milliseconds ?? 0);
  const total = times.reduce((sum, time) => sum + time, 0);
  const slowest = total > 0 ? times.indexOf(times.reduce((a, b) => Math.max(a, b))) : -1;

  return placed.map(({ stage, operator }, i) => {
    const inputs = operator.stage === undefined ? operator.inputs : [roots.get(operator.stage)!];
    return {
      id: ids.get(operator)!,
      operator,
      stage,
      inputIds: inputs.map((input) => ids.get(input)!),
      timeShare: total > 0 ? times[i] / total : 0,
      isSlowest: i === slowest,
      misestimate: misestimateOf(operator, inputs),
    };
  });
}

/** A wrong estimate is handed on to the operators that follow. Only the one that brought it in is marked. */
function misestimateOf(operator: OperatorReport, inputs: readonly OperatorReport[]): number | undefined {
  const factor = errorFactor(operator);
  const inherited = inputs.reduce((most, input) => Math.max(most, errorFactor(input)), 1);
  const matters = Math.max(rowsOf(operator), operator.estimatedRows ?? 0) >= LEAST_ROWS_THAT_MATTER;
  const isOwn = inherited < BAD_FACTOR || factor >= BAD_FACTOR * inherited;
  return matters && factor >= BAD_FACTOR && isOwn ? factor : undefined;
}

function errorFactor(operator: OperatorReport): number {
  const ratio = Math.max(1, rowsOf(operator)) / Math.max(1, operator.estimatedRows ?? rowsOf(operator));
  return Math.max(ratio, 1 / ratio);
}

export function stageAnchor({ id }: StageReport): string {
  return `stage-${id}`;
}

export function rowsOf({ rows, estimatedRows }: OperatorReport): number {
  return rows ?? estimatedRows ?? 0;
}

export function rowsText(operator: OperatorReport): string {
  if (operator.rows === undefined && operator.estimatedRows === undefined) return '';
  return `${operator.rows === undefined ? 'about ' : ''}${counted(rowsOf(operator), 'row')}`;
}

export function misestimateText({ operator, misestimate = 1 }: Step): string {
  const direction = rowsOf(operator) > (operator.estimatedRows ?? 0) ? 'low' : 'high';
  return `estimate ${grouped(Math.round(misestimate))}× too ${direction}`;
}

export function timeText(milliseconds: number): string {
  if (milliseconds >= 1000) return `${(milliseconds / 1000).toFixed(2)} s`;
  return `${milliseconds.toFixed(milliseconds < 10 ? 1 : 0)} ms`;
}
