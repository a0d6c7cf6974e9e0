/**
 * A plan with blanks is optimized once and run with many values. A blank stands where a column is compared with a
 * parameter. Rules see a function that they know nothing of, so what they make of it holds for any value.
 */
import type { Table } from '../table.js';
import { isComparison } from './comparison.js';
import type { Call, Expression, Literal } from './expression.js';
import type { Plan } from './plan.js';
import { mapOperands, rewriteExpression, someExpression, withSame, mapSame, type Rewrite } from './walk-expression.js';
import { mapExpressions, rewritePlan } from './walk-plan.js';

const BLANK = '#blank';

export interface Blanked {
  readonly plan: Plan;
  /** What stood in each blank: a parameter, perhaps in a cast. */
  readonly removed: readonly Expression[];
}

/** Undefined if the plan holds one of the parameters in any other place. */
export function leaveBlanks(original: Plan, parameters: ReadonlySet<Expression>): Blanked | undefined {
  const removed: Expression[] = [];
  function blank(operand: Expression): Expression {
    if (!parameters.has(operand.kind === 'cast' ? operand.input : operand)) return operand;
    const overload = removed.push(operand) - 1;
    return { kind: 'call', name: BLANK, overload, args: [], type: operand.type, traits: { total: true } };
  }
  const plan = rewriteEverywhere(original, (node) =>
    isComparison(node) && node.args.some(readsColumn)
      ? withSame<Call>(node, { args: mapSame(node.args, blank) })
      : node,
  );
  return holdsAny(plan, parameters) ? undefined : { plan, removed };
}

/** For an optimized plan. Each scan gets the table that `tableFor` gives in place of its own. */
export function fillBlanks(plan: Plan, values: readonly Literal[], tableFor: Rewrite<Table>): Plan {
  const fill: Rewrite<Expression> = (node) => (isBlank(node) ? values[node.overload] : mapOperands(node, fill));
  return rewritePlan(plan, (node) =>
    node.kind === 'scan' ? withSame(node, { table: tableFor(node.table) }) : mapExpressions(node, fill),
  );
}

export function isBlank(node: Expression): node is Call & { readonly name: typeof BLANK } {
  return node.kind === 'call' && node.name === BLANK;
}

function readsColumn(node: Expression): boolean {
  return someExpression(node, ({ kind }) => kind === 'column');
}

/** Inside subqueries too. */
function rewriteEverywhere(plan: Plan, rewrite: Rewrite<Expression>): Plan {
  const rewriteNode: Rewrite<Expression> = (node) =>
    node.kind === 'subquery' ? withSame(node, { plan: rewriteEverywhere(node.plan, rewrite) }) : rewrite(node);
  const rewriteWhole: Rewrite<Expression> = (whole) => rewriteExpression(whole, rewriteNode);
  return rewritePlan(plan, (node) => mapExpressions(node, rewriteWhole));
}

/** Walks the plan as plain data, so that no place can be forgotten. */
function holdsAny(plan: Plan, wanted: ReadonlySet<unknown>): boolean {
  const reached = new Set<object>([plan]);
  for (const node of reached) {
    if (wanted.has(node)) return true;
    if (ArrayBuffer.isView(node)) continue;
    for (const part of Object.values(node)) if (typeof part === 'object' && part !== null) reached.add(part);
  }
  return false;
}
