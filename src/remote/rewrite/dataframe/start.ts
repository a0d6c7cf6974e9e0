/** The query that a DataFrame begins with. Spark names its columns, and their qualifiers are read off its syntax. */
import { stemOf } from '../../../../planner/analyzer/from/tables.js';
import { Scope } from '../../../../planner/analyzer/scope.js';
import type * as syntax from '../../../../planner/sql/syntax.js';
import { columnsOf, type Context } from '../context.js';
import { shortenQualifiers } from '../qualifiers.js';
import { rewriteInside } from '../rewrite.js';
import type { Frame } from './frame.js';
import { newOutput } from './project.js';

export async function startWith(written: syntax.Query, context: Context): Promise<Frame> {
  const [rewritten] = await rewriteInside([written], context);
  const query = shortenQualifiers(rewritten);
  const fields = await columnsOf(query, context);
  const qualifiers = qualifiersOf(written, fields.length, context);
  const scope = new Scope(fields.map(({ name }, i) => ({ ...newOutput(name), qualifier: qualifiers[i] ?? [] })));
  return { scope, rows: () => ({ query, columns: scope.columns }) };
}

/** By position. A column that the query passes on keeps the qualifier of its table, as far as that shows. */
function qualifiersOf(query: syntax.Query, width: number, context: Context): syntax.Name[] {
  if (query.kind === 'with') return qualifiersOf(query.body, width, context);
  if (query.kind === 'ordered') return qualifiersOf(query.input, width, context);
  if (query.kind !== 'select' || !query.from) return [];
  const { items, from } = query;
  const ofOnlyTable = qualifierOf(from, context);
  const stars = items.filter(({ expression }) => expression.kind === 'star').length;
  if (stars > 1 || (stars === 0 && items.length !== width)) return [];
  return items.flatMap(({ expression, alias }) => {
    if (expression.kind === 'star') {
      return Array<syntax.Name>(Math.max(width - items.length + 1, 0)).fill(ofOnlyTable ?? expression.qualifier);
    }
    return [
      expression.kind === 'reference' && alias === undefined ? (ofOnlyTable ?? expression.name.slice(0, -1)) : [],
    ];
  });
}

function qualifierOf(from: syntax.Relation, { host }: Context): syntax.Name | undefined {
  if (from.kind !== 'lateralView' && 'alias' in from && from.alias) return [from.alias.name];
  if (from.kind === 'file') return [stemOf(from.path)];
  return from.kind === 'table' ? (host.environment.catalog.fullName?.(from.name) ?? from.name) : undefined;
}
