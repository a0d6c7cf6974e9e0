import { extend, named } from '../../logical/build.js';
import type { Column, Expression } from '../../logical/expression.js';
import type { Aggregate, Item, Plan, Project } from '../../logical/plan.js';
import { mapOperands, operandsOf } from '../../logical/walk-expression.js';
import { expressionsOf, mapExpressions, rewritePlan } from '../../logical/walk-plan.js';
import { isStable, keyOf, readsOf } from '../expression-facts.js';
import type { Rule } from '../rule.js';

/** Each level costs a projection, and repeats inside repeats are rare. */
const DEEPEST_NESTING = 4;

/**
 * An expression that a projection or aggregate repeats is computed once, below it. At least one of its uses must be
 * outside every branch: otherwise it would run on rows that it was guarded against.
 */
export const extractCommonExpressions: Rule = {
  name: 'extractCommonExpressions',
  rewrite: (plan) => rewritePlan(plan, (node) => extract(node, DEEPEST_NESTING)),
};

function extract(plan: Plan, levels: number): Plan {
  if ((plan.kind !== 'project' && plan.kind !== 'aggregate') || levels === 0) return plan;
  const repeated = findRepeated(plan);
  if (repeated.size === 0) return plan;

  const columns = new Map<string, Column>();
  const items: Item[] = [];
  function replace(node: Expression): Expression {
    if (node.kind === 'column' || node.kind === 'literal') return node;
    const key = keyOf(node);
    if (!repeated.has(key)) return mapOperands(node, replace);
    if (!columns.has(key)) columns.set(key, items[items.push(named(node, 'common')) - 1].column);
    return columns.get(key) ?? node;
  }
  const reader = mapExpressions(plan, replace) as Project | Aggregate;
  return { ...reader, input: extract(extend(plan.input, items), levels - 1) };
}

function findRepeated(plan: Plan): Set<string> {
  const seen = new Set<string>();
  const again: Expression[] = [];
  function count(node: Expression): void {
    if (node.kind === 'column' || node.kind === 'literal') return;
    if (node.kind !== 'aggregate' && node.kind !== 'lambda' && seen.has(keyOf(node))) again.push(node);
    else operandsOf(node).forEach(count);
    seen.add(keyOf(node));
  }
  expressionsOf(plan).forEach(count);
  if (again.length === 0) return new Set();

  const certain = new Set<string>();
  function markCertain(node: Expression): void {
    certain.add(keyOf(node));
    operandsAlwaysComputed(node).forEach(markCertain);
  }
  expressionsOf(plan).forEach(markCertain);
  const movable = again.filter((node) => certain.has(keyOf(node)) && isStable(node) && readsOf(node).length > 0);
  return new Set(movable.map(keyOf));
}

function operandsAlwaysComputed(node: Expression): readonly Expression[] {
  switch (node.kind) {
    case 'call':
      return node.traits.strict ? node.args : node.args.slice(0, 1);
    case 'aggregate':
      return node.filter ? [node.filter] : node.args;
    case 'lambda':
      return [];
    default:
      return operandsOf(node).slice(0, 1);
  }
}
