/** Binds one definition of WITH RECURSIVE: `anchor UNION ALL step`, where only the step may read the CTE itself. */
import { typeName } from '../../coercion/type-classes.js';
import { quoteName, TsqlError } from '../../errors.js';
import { type Column, newColumn } from '../../logical/expression.js';
import type { JoinType, Plan } from '../../logical/plan.js';
import { inputsOf } from '../../logical/walk-plan.js';
import type * as syntax from '../../sql/syntax.js';
import { type DataType, sameType } from '../../types.js';
import type { CommonTable, QueryContext } from '../analysis.js';
import { subqueryPlans } from '../correlation.js';
import { castColumns, positional, type Relation, renameColumns } from '../relation.js';
import { Scope } from '../scope.js';
import { findCommonTable, withCommonTables } from './common-tables.js';
import { bindQuery } from './query.js';
import { union, widenedTypes } from './set-operations.js';

const DEFAULT_MAX_ROUNDS = 100;

/** The joins whose result for one round's rows does not depend on the other rounds, by the side that those are on. */
const LEFT_SIDE_JOINS: readonly JoinType[] = ['inner', 'left', 'semi', 'anti'];
const RIGHT_SIDE_JOINS: readonly JoinType[] = ['inner', 'right', 'rightSemi', 'rightAnti'];

export function bindRecursive(definition: syntax.CommonTable, outer: QueryContext): Relation {
  const misplaced: CommonTable = {
    name: definition.name.toLowerCase(),
    previous: outer.commonTable,
    mention() {
      throw new TsqlError('INVALID_RECURSIVE_CTE', {
        message: `${quoteName(definition.name)} can read itself only in the last query of a UNION ALL.`,
      });
    },
  };
  const bind = (node: syntax.Query, context: QueryContext): Relation => {
    if (node.kind === 'with') return withCommonTables(node, context, (inner) => bind(node.body, inner));
    const isHidden = findCommonTable(definition.name, context) !== misplaced;
    if (node.kind === 'setOperation' && node.operator === 'union' && !isHidden)
      return bindUnion(node, definition, context);
    return renameColumns(bindQuery(node, context), definition.columns);
  };
  return bind(definition.query, { ...outer, commonTable: misplaced });
}

function bindUnion(node: syntax.SetOperation, definition: syntax.CommonTable, context: QueryContext): Relation {
  const { analysis } = context;
  const anchors = node.inputs.slice(0, -1).map((input) => bindQuery(input, context));
  const anchor = positional(renameColumns(union(anchors, node, analysis), definition.columns));
  const freshColumns = (): Column[] => anchor.scope.visible.map(({ name, column }) => newColumn(name, column.type));

  const key = analysis.nextKey();
  let readsItself = false;
  const itself: CommonTable = {
    name: definition.name.toLowerCase(),
    previous: context.commonTable,
    mention() {
      readsItself = true;
      const columns = freshColumns();
      return { plan: { kind: 'recursionInput', key, columns }, scope: Scope.of(columns) };
    },
  };
  const step = bindQuery(node.inputs[anchors.length], { ...context, commonTable: itself, isRecursiveStep: true });
  if (!readsItself) return union([anchor, step], node, analysis);
  if (!node.all) {
    const message = `${quoteName(definition.name)} reads itself, so it needs UNION ALL and not UNION.`;
    throw new TsqlError('UNION_NOT_SUPPORTED_IN_RECURSIVE_CTE', { message });
  }
  checkPlacement(step.plan, key);

  const columns = freshColumns();
  const types = widenedTypes(anchor, step, node, analysis);
  columns.forEach((column, i) => requireType(column, types[i]));
  const maxRounds = roundLimit(definition, context);
  const stepPlan = castColumns(step, types, analysis.settings).plan;
  return {
    plan: { kind: 'recursion', key, anchor: anchor.plan, step: stepPlan, columns, maxRounds },
    scope: Scope.of(columns),
  };
}

function requireType({ name, type }: Column, widened: DataType): void {
  if (sameType(type, widened)) return;
  throw new TsqlError('CANNOT_MERGE_INCOMPATIBLE_DATA_TYPE', {
    message: `The column ${quoteName(name)} starts as ${typeName(type)} and would grow to ${typeName(widened)}.`,
    hint: 'Cast it in the first query.',
  });
}

/** Spark takes -1 for no limit. */
function roundLimit({ maxRecursionLevel }: syntax.CommonTable, { analysis }: QueryContext): number {
  const limit =
    maxRecursionLevel ?? (Number(analysis.settings.conf['spark.sql.cteRecursionLevelLimit']) || DEFAULT_MAX_ROUNDS);
  return limit < 0 ? Infinity : limit;
}

/** @param obstacle The nearest step above `plan` that would need the rows of all rounds at once. */
function checkPlacement(plan: Plan, key: number, obstacle?: string): void {
  if (plan.kind === 'recursionInput' && plan.key === key && obstacle) {
    throw new TsqlError('INVALID_RECURSIVE_REFERENCE.PLACE', {
      message: `A recursive CTE cannot read itself under ${obstacle}.`,
    });
  }
  inputsOf(plan).forEach((input, position) => checkPlacement(input, key, obstacleOf(plan, position) ?? obstacle));
  for (const subquery of subqueryPlans(plan)) checkPlacement(subquery, key, obstacle);
}

function obstacleOf(plan: Plan, input: number): string | undefined {
  if (plan.kind === 'aggregate' && plan.aggregates.length > 0) return 'an aggregate';
  if (plan.kind === 'window') return 'a window';
  if (plan.kind === 'sort') return 'ORDER BY';
  if (plan.kind !== 'join' || (input === 0 ? LEFT_SIDE_JOINS : RIGHT_SIDE_JOINS).includes(plan.type)) return undefined;
  return 'the optional side of a join';
}
