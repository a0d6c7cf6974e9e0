/** Joins two DataFrames. The condition of a join by names is written out, since the columns are known. */
import { equatesColumnWithItself, partsOf, withPrefixes } from '../../../../planner/analyzer/dataframe/join.js';
import { scopeOfUsing, split } from '../../../../planner/analyzer/from/using.js';
import type { Column } from '../../../../planner/logical/expression.js';
import type * as syntax from '../../../../planner/sql/syntax.js';
import type { Context } from '../context.js';
import { rewriteInside } from '../rewrite.js';
import { mirrored } from '../right-joins.js';
import { allOf, call, equals } from '../tree.js';
import { columnsIn, type Frame, Input, selectColumns, untypedColumn } from './frame.js';
import { resolveInside, siteOf } from './resolve.js';
import { requireRelationship } from './validate.js';

export type Sides = readonly [left: Input, right: Input];

export async function joinWith(frames: readonly Frame[], step: syntax.JoinStep, context: Context): Promise<Frame> {
  const sides: Sides = [new Input(frames[0], '#left'), new Input(frames[1], '#right')];
  const [left, right] = frames.map(({ scope }) => scope);
  const { type, using } = step;
  const refer: Input['refer'] = (column, written) => sides[left.has(column.id) ? 0 : 1].refer(column, written);

  const byNames = using && [split(left, using, 'left'), split(right, using, 'right')];
  const pairs = byNames?.[0].keys.map((_, i) => byNames.map(({ keys }) => refer(keys[i].column))) ?? [];
  const site = { context, scopes: [left.concat(right)], refer };
  const written = (step.on ? partsOf(step.on) : []).map((part) => {
    if (!equatesColumnWithItself(part)) return resolveInside([part], site)[0];
    const [a, b] = sides.map((side) => resolveInside([part.left], siteOf(side, context))[0]);
    return { ...part, left: a, right: b };
  });
  const conditions = await rewriteInside([...pairs.map(([a, b]) => equals(a, b)), ...written], context);
  if (step.validate) await requireRelationship(step.validate, { conditions, sides }, context);

  const merged = byNames && type === 'full' ? byNames[0].keys.map(({ name }) => untypedColumn(name)) : [];
  const valueOf = (column: Column): syntax.Expression =>
    merged.includes(column) ? call('coalesce', ...pairs[merged.indexOf(column)]) : refer(column);
  const ofOneSide = { semi: left, anti: left, rightSemi: right, rightAnti: right }[type as string];
  const scope = withPrefixes(byNames ? scopeOfUsing(type, byNames, merged) : (ofOneSide ?? site.scopes[0]), left, step);
  return {
    scope,
    rows() {
      const [a, b] = sides.map((side) => side.relation());
      const join = mirrored({ kind: 'join', type, left: a, right: b, on: allOf(conditions) });
      return selectColumns(columnsIn(scope), valueOf, join);
    },
  };
}
