/** Binds a DataFrame, step by step. A chain of steps may be thousands long, so it is followed by a loop. */
import type * as syntax from '../../sql/syntax.js';
import type { QueryContext } from '../analysis.js';
import { withAlias } from '../from/from.js';
import { Hints } from '../from/hints.js';
import { bindQuery } from '../query/query.js';
import type { Relation } from '../relation.js';
import type { Scope } from '../scope.js';
import { bindSelectOver } from '../select/select.js';
import { bindCached } from './cached.js';
import { dropColumns, renameAll, renameColumn, withColumns } from './columns.js';
import { combine } from './combine.js';
import { joinWith } from './join.js';
import { pivotBy } from './pivot.js';
import { dropDuplicates, filterRows, sortRows } from './rows.js';

export interface Stepped extends Relation {
  /** The columns as they were before the last projections. As in Spark, a filter or a sort may still read them. */
  readonly earlier?: readonly Scope[];
}

export const MAX_EARLIER_SCOPES = 8;

export function bindDataFrame(node: syntax.DataFrame, context: QueryContext, { isJoinSide = false } = {}): Relation {
  const { plan, scope } = bindUntied(node, context);
  context.analysis.statement.ties.add({ id: node.id, scope, isJoinSide });
  return { plan, scope };
}

/** All but the ties to the DataFrame itself, which depend on where it is mentioned. */
export function bindUntied(node: syntax.DataFrame, context: QueryContext): Relation {
  const { analysis } = context;
  const { cached, ties } = analysis.statement;
  const chain: syntax.DataFrame[] = [];
  let first: syntax.Query = node;
  for (; first.kind === 'dataFrame' && !cached.has(first); first = first.input) chain.push(first);

  const start = first.kind === 'dataFrame' ? bindCached(cached.get(first)!, analysis) : bindQuery(first, context);
  return chain.reduceRight<Stepped>((relation, { input, step }) => {
    if (input.kind === 'dataFrame') {
      ties.add({ id: input.id, scope: relation.scope, isJoinSide: step?.kind === 'joinWith' });
    }
    return step ? bindStep(step, relation, context) : relation;
  }, start);
}

function bindStep(step: syntax.Step, input: Stepped, context: QueryContext): Stepped {
  const projected = ({ plan, scope }: Relation): Stepped => {
    return { plan, scope, earlier: [input.scope, ...(input.earlier ?? [])].slice(0, MAX_EARLIER_SCOPES) };
  };
  const bindRight = (right: syntax.DataFrame): Relation =>
    context.analysis.nested(() => bindDataFrame(right, context, { isJoinSide: step.kind === 'joinWith' }));

  switch (step.kind) {
    case 'project':
      return projected(bindSelectOver(input, { ...step, kind: 'select' }, context));
    case 'withColumns':
      return projected(withColumns(input, step.items, context));
    case 'rename':
      return projected({ ...input, scope: renameColumn(input.scope, step) });
    case 'drop':
      return projected({ ...input, scope: dropColumns(input.scope, step.columns, context.analysis) });
    case 'renameAll':
      return { plan: input.plan, scope: renameAll(input.scope, step.names) };
    case 'alias':
      return withAlias(input, step);
    case 'filter':
      return filterRows(input, step.condition, context);
    case 'sort':
      return sortRows(input, step.keys, context);
    case 'limit':
      return { plan: { ...step, input: input.plan }, scope: input.scope };
    case 'distinct':
      return dropDuplicates(input, step.names, context.analysis);
    case 'hint':
      return new Hints([step.hint], context).finish(input);
    case 'pivotBy':
      return pivotBy(input, step, context);
    case 'joinWith':
      return joinWith([input, bindRight(step.right)], step, context);
    case 'combine':
      return combine([input, bindRight(step.right)], step, context.analysis);
  }
}
