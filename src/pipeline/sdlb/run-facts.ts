/** What is known about the run as a whole, and the expressions that can ask for it. */
import { expr, lit, type Column } from '../../dataframe/column.js';
import type { Context } from '../model.js';
import { at } from '../origin.js';
import type { Result } from '../../result/result.js';
import type { Setting } from './attributes.js';
import { typeText } from '../type-text.js';
import { fieldsOf } from '../columns.js';
import type { PartitionValues } from './partition-values.js';
import { isNested, type DataType } from '../../../planner/types.js';

export interface Run {
  readonly feed: string;
  readonly application: string;
  /** The reference timestamp too. */
  readonly startedAt: Date;
  readonly partitionValues: PartitionValues;
  /** The data objects that may lose all their partitions at once. */
  readonly mayOverwriteAll: readonly string[];
}

export interface RunContext extends Context {
  readonly run: Run;
}

/** SDLB's `DefaultExpressionData`. No state is kept, so every run is the first. */
const FACTS = `SELECT :feed AS feed, :application AS application, 1 AS runId, 1 AS attemptId, :phase AS executionPhase,
  :start AS referenceTimestamp, :start AS runStartTime, :start AS attemptStartTime,
  from_json(:partitionValues, 'array<map<string,string>>') AS partitionValues`;

function evaluate(
  expression: Setting,
  { engine, phase, run }: RunContext,
): Promise<{ result: Result; type: DataType }> {
  const params = {
    feed: run.feed,
    application: run.application,
    phase: phase === 'run' ? 'Exec' : 'Init',
    start: run.startedAt,
    partitionValues: JSON.stringify(run.partitionValues.map((entry) => Object.fromEntries(entry))),
  };
  return at(expression.origin, async () => {
    const frame = engine.frame(FACTS, { params }).select(expr(expression.text));
    return { result: await frame.collect({ bigint: 'always' }), type: (await fieldsOf(frame))[0].type };
  });
}

export async function runtimeText(expression: Setting, context: RunContext): Promise<string | undefined> {
  return (await evaluate(expression, context)).result.toText()[0]?.[0] ?? undefined;
}

export async function runtimeConstant(expression: Setting, context: RunContext): Promise<Column> {
  const { result, type } = await evaluate(expression, context);
  // Text keeps the microseconds that a Date would lose.
  const rows = isNested(type) || type.kind === 'binary' ? result.toRows<object[]>() : result.toText();
  return lit(rows[0]?.[0] ?? null).cast(typeText(type));
}
