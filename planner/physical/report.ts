/** What EXPLAIN shows: the stages as plain data, and that as text. */
import { describe, describeDistribution } from './describe.js';
import { inputsOf, type Operator, type OperatorId, type StageId } from './plan.js';
import type { PlannedQuery } from './planner.js';
import { formatBytes } from './stages.js';

export interface PlanReport {
  readonly stages: readonly StageReport[];
}

/** What was measured. Present only after the query has run. */
export interface StageMetrics {
  readonly milliseconds: number;
  readonly tasks: number;
  /** How many of the tasks ran on the pool, and not on the calling thread. */
  readonly pooledTasks: number;
  /** The most that the query held during the stage. */
  readonly memoryBytes: number;
  readonly shuffledBytes: number;
  readonly spilledBytes: number;
}

export interface StageReport extends Partial<StageMetrics> {
  readonly id: StageId;
  /** Where its rows go. */
  readonly output: string;
  readonly root: OperatorReport;
}

export interface OperatorMetrics {
  rows: number;
  /** Summed over threads, with the time of its inputs. */
  milliseconds: number;
  /** The largest table or buffer that it held. */
  memoryBytes: number;
  notes: string[];
}

export interface OperatorReport {
  readonly name: string;
  readonly detail: string;
  /** For an exchange, the stage that it reads. */
  readonly stage?: StageId;
  /** For a join, why it was chosen. */
  readonly reason?: string;
  /** Spark's plans have none. */
  readonly estimatedRows?: number;
  readonly rows?: number;
  /** Summed over threads, without the time of its inputs. */
  readonly milliseconds?: number;
  readonly memoryBytes?: number;
  /** For a join, its rows for each probe row. */
  readonly fanOut?: number;
  readonly adaptations: readonly string[];
  readonly inputs: readonly OperatorReport[];
}

/** How far the running stage has come. Stages are planned one by one, so their number is not known ahead. */
export interface Progress {
  /** As in the plan, from 1. */
  readonly stage: number;
  /** The tables that the stage reads. There are none if it reads only earlier stages. */
  readonly tables: readonly string[];
  /** The share of its input that is done. It is 1 only when the stage has ended. */
  readonly fraction: number;
}

export interface QueryMetrics {
  readonly stages: ReadonlyMap<StageId, StageMetrics>;
  readonly operators: ReadonlyMap<OperatorId, OperatorMetrics>;
}

/** @internal */
export function reportOf({ stages, adaptations }: PlannedQuery, metrics?: QueryMetrics): PlanReport {
  const metricsOf = ({ id }: Operator): OperatorMetrics | undefined => metrics?.operators.get(id);

  function measurementsOf(operator: Operator): Partial<OperatorReport> {
    if (!metrics) return {};
    const stored = operator.kind === 'exchange' ? operator.estimatedRows : undefined;
    const { rows = 0, milliseconds = 0, memoryBytes = 0 } = metricsOf(operator) ?? {};
    const below = inputsOf(operator).reduce((total, input) => total + (metricsOf(input)?.milliseconds ?? 0), 0);
    const probed = operator.kind === 'join' ? metricsOf(operator.probe)?.rows : undefined;
    const fanOut = probed ? rows / probed : undefined;
    return { rows: stored ?? rows, milliseconds: Math.max(0, milliseconds - below), memoryBytes, fanOut };
  }

  function operatorReport(operator: Operator): OperatorReport {
    return {
      ...describe(operator),
      stage: operator.kind === 'exchange' ? operator.stage : undefined,
      reason: operator.kind === 'join' ? operator.reason : undefined,
      estimatedRows: Math.round(
        (operator.kind === 'exchange' ? stages[operator.stage - 1].root : operator).estimatedRows,
      ),
      ...measurementsOf(operator),
      adaptations: [...(adaptations.get(operator.id) ?? []), ...(metricsOf(operator)?.notes ?? [])],
      inputs: inputsOf(operator).map(operatorReport),
    };
  }

  return {
    stages: stages.map(({ id, root, distribution }) => ({
      id,
      output: distribution ? `Exchange ${describeDistribution(distribution)}` : 'result',
      ...metrics?.stages.get(id),
      root: operatorReport(root),
    })),
  };
}

export function formatReport({ stages }: PlanReport): string {
  return stages.map((stage) => [stageLine(stage), ...operatorLines(stage.root, '  ')].join('\n')).join('\n\n');
}

const facts = (parts: readonly (string | false | 0 | undefined)[]): string =>
  parts.some(Boolean) ? `  (${parts.filter(Boolean).join(', ')})` : '';
const count = (amount: number, noun: string): string => `${amount} ${noun}${amount === 1 ? '' : 's'}`;

function stageLine(stage: StageReport): string {
  const { id, output, milliseconds, tasks = 0, pooledTasks, memoryBytes = 0, shuffledBytes, spilledBytes } = stage;
  const title = `Stage ${id} → ${output}`;
  if (milliseconds === undefined) return title;
  return `${title}${facts([
    `${milliseconds.toFixed(1)} ms`,
    `${count(tasks, 'task')} on ${pooledTasks ? 'worker threads' : 'the calling thread'}`,
    `memory ${formatBytes(memoryBytes)}`,
    shuffledBytes && `shuffled ${formatBytes(shuffledBytes)}`,
    spilledBytes && `spilled ${formatBytes(spilledBytes)}`,
  ])}`;
}

function operatorLines(operator: OperatorReport, indent: string): string[] {
  const { name, detail, reason, estimatedRows, rows, milliseconds, memoryBytes, fanOut } = operator;
  const figures = facts([
    rows !== undefined && count(rows, 'row'),
    estimatedRows !== undefined &&
      (rows === undefined ? `about ${count(estimatedRows, 'row')}` : `estimated ${estimatedRows}`),
    fanOut !== undefined && `fan-out ${fanOut.toFixed(2)}`,
    milliseconds !== undefined && `${milliseconds.toFixed(1)} ms`,
    memoryBytes && `memory ${formatBytes(memoryBytes)}`,
  ]);
  return [
    `${indent}${[name, detail].filter(Boolean).join(' ')}${figures}`,
    ...(reason ? [`${indent}│ chosen because ${reason}`] : []),
    ...operator.adaptations.map((change) => `${indent}│ adapted: ${change}`),
    ...operator.inputs.flatMap((input) => operatorLines(input, `${indent}  `)),
  ];
}
