/** Expands `*`, `t.*`, `struct.*` and their EXCEPT lists. */
import { typeName } from '../../coercion/type-classes.js';
import { atSpan, TsqlError } from '../../errors.js';
import { named } from '../../logical/build.js';
import type { Expression } from '../../logical/expression.js';
import type * as syntax from '../../sql/syntax.js';
import type { Analysis } from '../analysis.js';
import { type NamedColumn, Scope } from '../scope.js';
import { didYouMean, quotePath } from '../suggest.js';
import { fieldPosition, fieldsOf, makeStruct, type NamedExpression, notNested, structFields } from './nested.js';
import { searchOuter } from './references.js';
import type { Site } from './site.js';

export interface StarColumn extends NamedExpression {
  readonly qualifier?: syntax.Name;
}

export function expandStar(node: syntax.Star, site: Site): StarColumn[] {
  const { analysis } = site.context;
  return atSpan(node.span, () => {
    const tied = node.of === undefined ? undefined : analysis.statement.ties.findAll(node.of, site.scope);
    const all = tied?.map(starColumn) ?? expandIn(site, node.qualifier) ?? expandOuter(site, node.qualifier);
    const kept = node.except ? applyExcept(all, node.except, analysis) : all;
    analysis.labels.set(node, kept.map(({ name }) => name).join(', '));
    return kept;
  });
}

function starColumn({ name, qualifier, column }: NamedColumn): StarColumn {
  return { name, qualifier, expression: column };
}

function expandIn({ scope, context: { analysis } }: Site, qualifier: syntax.Name): StarColumn[] | undefined {
  const columns = qualifier.length === 0 ? scope.visible : scope.under(qualifier);
  if (qualifier.length === 0 || columns.length > 0) return columns.map(starColumn);
  const match = scope.find(qualifier);
  if (!match) return undefined;
  const struct = fieldsOf(match.named.column, match.fields, analysis);
  if (struct.type.kind === 'struct') return structFields(struct, struct.type, analysis);
  throw new TsqlError('CANNOT_RESOLVE_STAR_EXPAND', {
    message: `Only a table or a struct can stand before .*, and ${quotePath(qualifier)} is ${typeName(struct.type)}.`,
  });
}

function expandOuter(site: Site, qualifier: syntax.Name): StarColumn[] {
  let columns: StarColumn[] | undefined;
  searchOuter(site.context, (outer) => {
    columns = expandIn(outer, qualifier);
    return columns?.map(({ expression }) => expression);
  });
  if (columns) return columns;
  const tables = site.scope.visible.map((entry) => entry.qualifier.slice(-1)).filter((name) => name.length > 0);
  throw new TsqlError('CANNOT_RESOLVE_STAR_EXPAND', {
    message: `There is no table or struct named ${quotePath(qualifier)} here.`,
    hint: didYouMean(qualifier, tables),
  });
}

/** A column to leave out or, if `fields` has any, a field inside it. */
interface Exclusion {
  readonly position: number;
  readonly fields: syntax.Name;
}

function applyExcept(all: StarColumn[], except: readonly syntax.Reference[], analysis: Analysis): StarColumn[] {
  const scope = new Scope(
    all.map(({ name, qualifier = [], expression }) => ({ name, qualifier, column: named(expression, name).column })),
  );
  const exclusions = except.map(({ name, span }) =>
    atSpan(span, () => {
      const match = scope.find(name);
      if (!match) throw scope.unresolved(name);
      return { position: scope.visible.indexOf(match.named), fields: match.fields };
    }),
  );
  return exclude(all, exclusions, analysis);
}

function exclude(columns: StarColumn[], exclusions: readonly Exclusion[], analysis: Analysis): StarColumn[] {
  return columns.flatMap((column, position) => {
    const paths = exclusions.filter((exclusion) => exclusion.position === position).map(({ fields }) => fields);
    if (paths.length === 0) return [column];
    if (paths.every((path) => path.length > 0)) {
      return [{ name: column.name, expression: withoutFields(column.expression, paths, analysis) }];
    }
    if (paths.length === 1) return [];
    throw new TsqlError('EXCEPT_OVERLAPPING_COLUMNS', {
      message: `EXCEPT names ${quotePath([column.name])}, or a part of it, more than once.`,
    });
  });
}

function withoutFields(struct: Expression, paths: readonly syntax.Name[], analysis: Analysis): Expression {
  const { type } = struct;
  if (type.kind !== 'struct') throw notNested(type);
  const exclusions = paths.map(([name, ...fields]) => ({ position: fieldPosition(type, name), fields }));
  return makeStruct(exclude(structFields(struct, type, analysis), exclusions, analysis), analysis);
}
