/** Binds the items of FROM. */
import { atSpan } from '../../errors.js';
import { filter } from '../../logical/build.js';
import { literal } from '../../logical/expression.js';
import type { Plan } from '../../logical/plan.js';
import type * as syntax from '../../sql/syntax.js';
import { BIGINT, DOUBLE } from '../../types.js';
import type { QueryContext } from '../analysis.js';
import { bindQuery, bindRowCount } from '../query/query.js';
import { bindValues } from '../query/values.js';
import { type Relation, renameColumns } from '../relation.js';
import { bindLateralView } from './generators.js';
import type { Hints } from './hints.js';
import { bindJoin } from './join.js';
import { bindPivot } from './pivot.js';
import { bindTableFunction } from './table-functions.js';
import { bindFile, bindTableName } from './tables.js';
import { bindUnpivot } from './unpivot.js';

export interface FromClause {
  readonly context: QueryContext;
  /** Of the SELECT that this is the FROM of. */
  readonly hints: Hints;
}

export function bindFrom(node: syntax.Relation, from: FromClause): Relation {
  return from.hints.mark(
    node,
    atSpan(node.span, () => bindItem(node, from)),
  );
}

function bindItem(node: syntax.Relation, from: FromClause): Relation {
  const { context } = from;
  switch (node.kind) {
    case 'table':
      return withAlias(bindTableName(node, context), node.alias);
    case 'file':
      return withAlias(bindFile(node, context), node.alias);
    case 'tableFunction':
      return bindTableFunction(node, context);
    case 'derived':
      return bindDerived(node, context);
    case 'aliased':
      return withAlias(bindFrom(node.input, from), node.alias);
    case 'join':
      return bindJoin(node, from);
    case 'lateralView':
      return bindLateralView(node, from);
    case 'sample':
      return bindSample(node, bindFrom(node.input, from), context);
    case 'pivot':
      return bindPivot(node, bindFrom(node.input, from), context);
    case 'unpivot':
      return bindUnpivot(node, bindFrom(node.input, from), context);
  }
}

export function withAlias(relation: Relation, alias: syntax.TableAlias | undefined): Relation {
  if (!alias) return relation;
  const { plan, scope } = atSpan(alias.span, () => renameColumns(relation, alias.columns));
  return { plan, scope: scope.qualifiedBy([alias.name]) };
}

function bindDerived({ query, alias }: syntax.Derived, context: QueryContext): Relation {
  if (query.kind === 'values' && alias)
    return withAlias(bindValues(query, context, alias.columns), { name: alias.name });
  const { plan, scope } = bindQuery(query, context);
  return withAlias({ plan, scope: scope.qualifiedBy([]) }, alias);
}

function bindSample({ size, seed }: syntax.Sample, { plan: input, scope }: Relation, context: QueryContext): Relation {
  const { analysis } = context;
  if ('rows' in size) {
    const plan: Plan = {
      kind: 'limit',
      input,
      limit: bindRowCount(size.rows, 'TABLESAMPLE', { context, scope }),
      offset: 0,
    };
    return { plan, scope };
  }
  const random = seed === undefined ? analysis.call('rand') : analysis.call('rand', literal(BigInt(seed), BIGINT));
  return { plan: filter(input, [analysis.call('<', random, literal(size.fraction, DOUBLE))]), scope };
}
