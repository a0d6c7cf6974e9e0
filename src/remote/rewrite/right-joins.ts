/** RIGHT SEMI and RIGHT ANTI joins give only the right side's columns, so they are the left ones, turned round. */
import { sharedNames } from '../../../planner/analyzer/from/using.js';
import { Scope } from '../../../planner/analyzer/scope.js';
import { newColumn } from '../../../planner/logical/expression.js';
import type * as syntax from '../../../planner/sql/syntax.js';
import { columnsOf, type Context } from './context.js';
import { selectAll } from './tree.js';

export async function swapSides(join: syntax.Join, context: Context): Promise<syntax.Join> {
  if (!join.natural) return mirrored(join);
  if (mirrored(join) === join) return join;
  // The keys of a natural join come in the order of the side that was written first.
  const using = sharedNames(await scopeOf(join.left, context), await scopeOf(join.right, context));
  return mirrored({ ...join, natural: false, using: using.length > 0 ? using : undefined });
}

export function mirrored(join: syntax.Join): syntax.Join {
  const { type, left, right } = join;
  if (type !== 'rightSemi' && type !== 'rightAnti') return join;
  return { ...join, type: type === 'rightSemi' ? 'semi' : 'anti', left: right, right: left };
}

export async function scopeOf(relation: syntax.Relation, context: Context): Promise<Scope> {
  const fields = await columnsOf(selectAll(relation), context);
  return Scope.of(fields.map(({ name, type }) => newColumn(name, type)));
}
