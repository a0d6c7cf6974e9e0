import type { Expression } from './expression.js';
import type { FrameBound, Item, KeyPair, Plan, WindowItem } from './plan.js';
import { mapSame, mapSortKeys, withSame, type Rewrite } from './walk-expression.js';

export function inputsOf(plan: Plan): readonly Plan[] {
  if (plan.kind === 'join') return [plan.left, plan.right];
  if (plan.kind === 'union') return plan.inputs;
  if (plan.kind === 'recursion') return [plan.anchor, plan.step];
  return 'input' in plan ? [plan.input] : [];
}

/** Rewrites a node's direct inputs. An unchanged node keeps its identity. */
export function mapInputs(plan: Plan, rewrite: Rewrite<Plan>): Plan {
  if (plan.kind === 'join') return withSame(plan, { left: rewrite(plan.left), right: rewrite(plan.right) });
  if (plan.kind === 'union') return withSame(plan, { inputs: mapSame(plan.inputs, rewrite) });
  if (plan.kind === 'recursion') return withSame(plan, { anchor: rewrite(plan.anchor), step: rewrite(plan.step) });
  return 'input' in plan ? withSame(plan, { input: rewrite(plan.input) }) : plan;
}

/** Rewrites the whole expressions that one node holds. An aggregate call must stay an aggregate call. */
export function mapExpressions(plan: Plan, rewrite: Rewrite<Expression>): Plan {
  const item = <T extends Item>(old: T): T => withSame(old, { expression: rewrite(old.expression) } as Partial<T>);
  const pair = <T extends KeyPair>(old: T): T =>
    withSame(old, { left: rewrite(old.left), right: rewrite(old.right) } as Partial<T>);
  const bound = (old: FrameBound): FrameBound =>
    old.kind === 'value' ? withSame(old, { expression: rewrite(old.expression) }) : old;
  const windowItem = ({ frame }: WindowItem): Partial<WindowItem> => ({
    frame: withSame(frame, { start: bound(frame.start), end: bound(frame.end) }),
  });

  switch (plan.kind) {
    case 'project':
      return withSame(plan, { items: mapSame(plan.items, item) });
    case 'filter':
      return withSame(plan, { condition: rewrite(plan.condition) });
    case 'join':
      return withSame(plan, {
        condition: rewrite(plan.condition),
        nullAware: plan.nullAware && mapSame(plan.nullAware, pair),
        nearest: plan.nearest && pair(plan.nearest),
      });
    case 'aggregate':
      return withSame(plan, { groups: mapSame(plan.groups, item), aggregates: mapSame(plan.aggregates, item) });
    case 'expand':
      return withSame(plan, { projections: mapSame(plan.projections, (row) => mapSame(row, rewrite)) });
    case 'window':
      return withSame(plan, {
        partitionBy: mapSame(plan.partitionBy, rewrite),
        orderBy: mapSortKeys(plan.orderBy, rewrite),
        functions: mapSame(plan.functions, (old) => withSame(item(old), windowItem(old))),
      });
    case 'generate':
      return withSame(plan, { source: rewrite(plan.source) });
    case 'sort':
      return withSame(plan, { keys: mapSortKeys(plan.keys, rewrite) });
    case 'hint':
      if (!('keys' in plan.hint)) return plan;
      return withSame(plan, { hint: withSame(plan.hint, { keys: mapSame(plan.hint.keys, rewrite) }) });
    default:
      return plan;
  }
}

export function expressionsOf(plan: Plan): Expression[] {
  const expressions: Expression[] = [];
  mapExpressions(plan, (expression) => {
    expressions.push(expression);
    return expression;
  });
  return expressions;
}

/** Rewrites every node, inputs first. Plans inside subquery expressions are left alone. */
export function rewritePlan(plan: Plan, rewrite: Rewrite<Plan>): Plan {
  return rewrite(mapInputs(plan, (input) => rewritePlan(input, rewrite)));
}

export function somePlan(plan: Plan, test: (node: Plan) => boolean): boolean {
  return test(plan) || inputsOf(plan).some((input) => somePlan(input, test));
}
