/** Rows that are stored once and read many times: repeated subplans, and the rounds of a recursive CTE. */
import { internalError, TsqlError } from '../errors.js';
import { outputOf, type Plan, type Recursion, type RecursionInput, type Shared } from '../logical/plan.js';
import { somePlan } from '../logical/walk-plan.js';
import { requestAll, type PlanningContext, type Request, type Stored } from './context.js';
import type { Operator } from './plan.js';

const ROW_LIMIT_KEY = 'spark.sql.cteRecursionRowLimit';

async function retain(plan: Plan, context: PlanningContext): Promise<Stored> {
  const root = context.select(await context.plan(plan, requestAll(plan)), outputOf(plan));
  return context.store(root, { kind: 'single' }, { retained: true });
}

export async function planShared({ key, input }: Shared, context: PlanningContext): Promise<Operator> {
  const stored = context.shared.get(key) ?? (await retain(input, context));
  const changesEachRound = somePlan(input, (node) => node.kind === 'recursionInput' && context.rounds.has(node.key));
  if (!changesEachRound) context.shared.set(key, stored);
  return context.read(stored, undefined, outputOf(input));
}

export async function planRecursion(plan: Recursion, request: Request, context: PlanningContext): Promise<Operator> {
  const rowLimit = Number(context.settings.conf[ROW_LIMIT_KEY] ?? 1_000_000);
  const rounds = [await retain(plan.anchor, context)];
  let { rows } = rounds[0];
  for (let last = rounds[0]; last.rows > 0 && rows < (request.rows ?? Infinity);) {
    if (rounds.length > plan.maxRounds) throw tooManyRounds(plan.maxRounds);
    context.rounds.set(plan.key, last);
    last = await retain(plan.step, context);
    rounds.push(last);
    if (!last.ran) break;
    rows += last.rows;
    if (rowLimit >= 0 && rows > rowLimit) throw tooManyRows(rowLimit);
  }
  context.rounds.delete(plan.key);
  const inputs = rounds.map((round) => context.read(round));
  return context.create({ kind: 'union', inputs, columns: plan.columns, estimatedRows: rows });
}

export function planRecursionInput({ key, columns }: RecursionInput, context: PlanningContext): Operator {
  const round = context.rounds.get(key);
  if (!round) throw internalError('A recursive reference stands outside its recursion.');
  return context.read(round, undefined, columns);
}

function tooManyRounds(limit: number): TsqlError {
  return new TsqlError('RECURSION_LEVEL_LIMIT_EXCEEDED', {
    message: `The recursive query still gives rows after ${limit} rounds.`,
    hint: 'Check its stopping condition, or raise MAX RECURSION LEVEL or spark.sql.cteRecursionLevelLimit.',
  });
}

function tooManyRows(limit: number): TsqlError {
  return new TsqlError('RECURSION_ROW_LIMIT_EXCEEDED', {
    message: `The recursive query gives more than ${limit} rows.`,
    hint: `Check its stopping condition, or raise ${ROW_LIMIT_KEY}.`,
  });
}
