/** Binds UNION, and lowers INTERSECT and EXCEPT to joins. The first input names the columns. */
import { commonType, comparisonType, type Mode } from '../../coercion/common-type.js';
import { typeName } from '../../coercion/type-classes.js';
import { notImplemented, quoteName, TsqlError } from '../../errors.js';
import { type AggregateCall, and, columnFor, type Expression, newColumn } from '../../logical/expression.js';
import { outputOf, passThrough, type Plan } from '../../logical/plan.js';
import type * as syntax from '../../sql/syntax.js';
import { isOn } from '../../switches.js';
import { type DataType, isNested, sameType } from '../../types.js';
import { counted } from '../../wording.js';
import type { Analysis, QueryContext } from '../analysis.js';
import { RUNNING_ROWS } from '../expression/frames.js';
import {
  castColumns,
  distinct,
  positional,
  project,
  type Relation,
  requireComparable,
  withColumns,
} from '../relation.js';
import { bindQuery } from './query.js';

const LEGACY_PRECEDENCE = 'legacy.setopsPrecedence.enabled';

export function bindSetOperation(node: syntax.SetOperation, context: QueryContext): Relation {
  const hasInnerIntersect = node.inputs.some(
    (input, i) => i > 0 && input.kind === 'setOperation' && input.operator === 'intersect',
  );
  if (hasInnerIntersect && isOn(context.analysis.settings, LEGACY_PRECEDENCE))
    throw notImplemented(`spark.sql.${LEGACY_PRECEDENCE}=true`);
  const inputs = node.inputs.map((input) => bindQuery(input, context));
  return applySetOperation(inputs, node, context.analysis);
}

export function applySetOperation(
  inputs: readonly Relation[],
  node: syntax.SetOperation,
  analysis: Analysis,
): Relation {
  if (node.operator === 'union') return union(inputs, node, analysis);
  return inputs.reduce((left, right) => compare(left, right, node, analysis));
}

/** Types widen from left to right, so the inputs so far are closed into one whenever a type changes. */
export function union(inputs: readonly Relation[], node: syntax.SetOperation, analysis: Analysis): Relation {
  const close = (run: readonly Relation[]): Relation => {
    if (run.length === 1) return run[0];
    const { scope } = run[0];
    const columns = scope.visible.map(({ name, column }) => columnFor(column, name));
    const plan: Plan = { kind: 'union', inputs: run.map((input) => input.plan), columns };
    return withColumns(node.all ? plan : distinct(plan), scope, columns);
  };
  let run = [positional(inputs[0])];
  for (const input of inputs.slice(1)) {
    const types = widenedTypes(run[0], input, node, analysis);
    const hasWidened = run[0].scope.columns.some((column, i) => !sameType(column.type, types[i]));
    if (hasWidened) run = [castColumns(close(run), types, analysis.settings)];
    run.push(castColumns(input, types, analysis.settings));
  }
  return close(run);
}

/** With ALL, the copies of a row are numbered on each side, and the nth copy matches only the nth. */
function compare(first: Relation, second: Relation, node: syntax.SetOperation, analysis: Analysis): Relation {
  const types = widenedTypes(first, second, node, analysis);
  const sides = [first, second].map((side) => castColumns(side, types, analysis.settings));
  const { scope } = sides[0];
  requireComparable(scope.columns);
  const [left, right] = sides.map(({ plan }) => (node.all ? numberCopies(plan, analysis) : plan));
  const others = outputOf(right);
  const condition = and(outputOf(left).map((column, i) => analysis.call('<=>', column, others[i])));
  const join: Plan = { kind: 'join', type: node.operator === 'intersect' ? 'semi' : 'anti', left, right, condition };
  return { plan: node.all ? project(join, scope.columns.map(passThrough)) : distinct(join), scope };
}

function numberCopies(input: Plan, analysis: Analysis): Plan {
  const expression = analysis.call('row_number') as AggregateCall;
  const functions = [{ column: newColumn('copy', expression.type), expression, frame: RUNNING_ROWS }];
  return { kind: 'window', input, partitionBy: outputOf(input), orderBy: [], functions };
}

export function widenedTypes(
  left: Relation,
  right: Relation,
  node: syntax.SetOperation,
  { settings }: Analysis,
): DataType[] {
  const operator = node.operator.toUpperCase();
  const [ours, theirs] = [left.scope.visible, right.scope.columns];
  if (ours.length !== theirs.length) {
    throw new TsqlError('NUM_COLUMNS_MISMATCH', {
      message: `One query of this ${operator} gives ${counted(ours.length, 'column')}, and another ${theirs.length}.`,
    });
  }
  return ours.map(({ name, column }, i) => {
    const type = meetingType(column, theirs[i], settings);
    if (type) return type;
    const [a, b] = [column.type, theirs[i].type].map(typeName);
    throw new TsqlError('INCOMPATIBLE_COLUMN_TYPE', {
      message: `Column ${i + 1} of this ${operator}, ${quoteName(name)}, is ${a} in one query and ${b} in another.`,
      hint: 'Cast them to one type.',
    });
  });
}

/** For columns that are matched by position. Their structs' fields are too, under the first one's names. */
export function meetingType(a: Expression, b: Expression, mode: Mode): DataType | undefined {
  return commonType([a.type, b.type], mode) ?? (isNested(a.type) ? comparisonType(a, b, mode) : undefined);
}
