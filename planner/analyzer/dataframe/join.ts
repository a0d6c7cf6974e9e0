/** Joins two DataFrames, and applies the options that SQL has no words for. */
import { and, type Expression } from '../../logical/expression.js';
import type * as syntax from '../../sql/syntax.js';
import type { QueryContext } from '../analysis.js';
import { bindExpression } from '../expression/bind.js';
import { joinRelations } from '../from/join.js';
import type { Relation } from '../relation.js';
import { sameName, Scope } from '../scope.js';
import type { Sides } from './combine.js';
import { requireRelationship } from './validate.js';

export function joinWith(sides: Sides, step: syntax.JoinStep, context: QueryContext): Relation {
  const parts = step.on ? partsOf(step.on) : [];
  const others = parts.filter((part) => !equatesColumnWithItself(part));
  const on = others.length > 1 ? ({ kind: 'and', operands: others } as const) : others[0];
  const joined = joinRelations(sides, { type: step.type, on, using: step.using }, context);

  const across = parts.filter(equatesColumnWithItself).map((part) => bindAcross(part, sides, context));
  const plan =
    joined.plan.kind === 'join' ? { ...joined.plan, condition: and([...across, joined.plan.condition]) } : joined.plan;
  if (step.validate) requireRelationship(step.validate, { plan, sides }, context.analysis);
  return { plan, scope: withPrefixes(joined.scope, sides[0].scope, step) };
}

export function partsOf(condition: syntax.Expression): readonly syntax.Expression[] {
  return condition.kind === 'and' ? condition.operands.flatMap(partsOf) : [condition];
}

/** In `df.join(df, df.col('id').eq(df.col('id')))`, Spark takes one column from each side. */
export function equatesColumnWithItself(part: syntax.Expression): part is syntax.Binary {
  if (part.kind !== 'binary' || (part.operator !== '=' && part.operator !== '<=>')) return false;
  const { left, right } = part;
  if (left.kind !== 'reference' || right.kind !== 'reference' || left.of === undefined) return false;
  return left.of === right.of && sameName(left.name.join('.'), right.name.join('.'));
}

function bindAcross({ operator, left: column }: syntax.Binary, sides: Sides, context: QueryContext): Expression {
  const operands = sides.map(({ scope }) => bindExpression(column, { context, clause: 'ON', scope }));
  return context.analysis.call(operator, ...operands);
}

/** The matching columns of a join by names come first, and take no prefix. */
export function withPrefixes(
  scope: Scope,
  left: Scope,
  { using = [], leftPrefix, rightPrefix }: syntax.JoinStep,
): Scope {
  if (!leftPrefix && !rightPrefix) return scope;
  const visible = scope.visible.map((entry, i) => {
    const prefix = (left.has(entry.column.id) ? leftPrefix : rightPrefix) ?? '';
    return i < using.length ? entry : { ...entry, name: prefix + entry.name };
  });
  return new Scope(visible, scope.hidden);
}
