/** The steps that add, rename or drop columns, and leave the others as they are. */
import type * as syntax from '../../sql/syntax.js';
import type { Analysis, QueryContext } from '../analysis.js';
import { matchReference } from '../expression/references.js';
import { type Relation, requireAliasCount } from '../relation.js';
import { type NamedColumn, sameName, Scope } from '../scope.js';
import { bindSelectOver, STAR } from '../select/select.js';

export function withColumns(input: Relation, items: readonly syntax.SelectItem[], context: QueryContext): Relation {
  const { plan, scope } = bindSelectOver(input, { kind: 'select', items: [STAR, ...items] }, context);
  const kept = withAdded(input.scope, scope.visible.slice(input.scope.visible.length), scope);
  if (plan.kind !== 'project') return { plan, scope: kept };
  // A replaced column that was still passed on would keep this projection from merging with the next.
  return { plan: { ...plan, items: plan.items.filter(({ column }) => kept.has(column.id)) }, scope: kept };
}

/** @param extended Begins with the columns of `input`, as the projection passes them on. */
export function withAdded(input: Scope, columns: readonly NamedColumn[], extended = input): Scope {
  const added = new Scope(columns);
  const inPlace = extended.visible.slice(0, input.visible.length).map((old) => added.named(old.name)[0] ?? old);
  return new Scope([...inPlace, ...columns.filter(({ name }) => input.named(name).length === 0)]);
}

export function renameColumn(scope: Scope, { from, to }: { from: string; to: string }): Scope {
  const visible = scope.visible.map((entry) => (sameName(entry.name, from) ? renamed(entry, to) : entry));
  return new Scope(visible, scope.hidden);
}

export function renameAll(scope: Scope, names: readonly string[]): Scope {
  requireAliasCount(names, scope.visible.length, 'ASSIGNMENT_ARITY_MISMATCH');
  return new Scope(scope.visible.map((entry, i) => renamed(entry, names[i])));
}

/** A name drops every column that has it, and a reference only the one that it means. */
export function dropColumns(scope: Scope, columns: readonly (string | syntax.Reference)[], analysis: Analysis): Scope {
  const dropped = new Set(
    columns.flatMap((column) => {
      if (typeof column === 'string') return scope.named(column);
      const match = matchReference(column, scope, analysis);
      return match?.fields.length === 0 ? [match.named] : [];
    }),
  );
  const isKept = (entry: NamedColumn): boolean => !dropped.has(entry);
  return new Scope(scope.visible.filter(isKept), scope.hidden.filter(isKept));
}

function renamed({ column }: NamedColumn, name: string): NamedColumn {
  return { name, qualifier: [], column };
}
