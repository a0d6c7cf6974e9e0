/** An alias has one part, so for a table that has been given one, `db.t.a` must become `t.a`. */
import { sameName } from '../../../planner/analyzer/scope.js';
import { quotePath } from '../../../planner/analyzer/suggest.js';
import { TsqlError } from '../../../planner/errors.js';
import type * as syntax from '../../../planner/sql/syntax.js';
import { mapChildren, nodesIn, type Tree } from './tree.js';

/** An alias that the user did not write. */
export interface ImpliedAlias extends syntax.TableAlias {
  readonly fullName: syntax.Name;
}

export function shortenQualifiers<T extends Tree>(tree: T): T {
  const nodes = nodesIn(tree);
  const relations = nodes.flatMap(namesOf);
  const implied = nodes.flatMap((node) => (fullNameOf(node) ? namesOf(node) : []));

  /** @param partsAfter How many parts of the name cannot belong to its qualifier. */
  function shorten(name: syntax.Name, partsAfter: number, node: Tree): syntax.Name {
    for (let length = name.length - partsAfter; length > 1; length--) {
      const qualifier = name.slice(0, length);
      if (!implied.some((table) => endsWith(table, qualifier))) continue;
      const namesakes = relations.filter((other) => endsWith(other, qualifier.slice(-1)));
      if (!namesakes.every((other) => endsWith(other, qualifier))) throw needsAlias(qualifier, node);
      return name.slice(length - 1);
    }
    return name;
  }
  function shortened(node: Tree): Tree {
    if (node.kind !== 'reference' && node.kind !== 'star') return node;
    const written = node.kind === 'star' ? node.qualifier : node.name;
    const name = shorten(written, node.kind === 'star' ? 0 : 1, node);
    if (name === written) return node;
    return node.kind === 'star' ? { ...node, qualifier: name } : { ...node, name };
  }
  const visit = (node: Tree): Tree => mapChildren(shortened(node), visit);
  return nodes.some((node) => shortened(node) !== node) ? (visit(tree) as T) : tree;
}

function fullNameOf(node: Tree): syntax.Name | undefined {
  return node.kind === 'table' ? (node.alias as ImpliedAlias | undefined)?.fullName : undefined;
}

/** What a relation goes by. Other nodes go by nothing. */
function namesOf(node: Tree): syntax.Name[] {
  if ('alias' in node && node.alias) return [fullNameOf(node) ?? [node.alias.name]];
  return node.kind === 'table' ? [node.name] : [];
}

function endsWith(name: syntax.Name, end: syntax.Name): boolean {
  return name.length >= end.length && end.every((part, i) => sameName(part, name[name.length - end.length + i]));
}

function needsAlias(qualifier: syntax.Name, { span }: Tree): TsqlError {
  return new TsqlError('NOT_IMPLEMENTED', {
    message: `On Spark, ${quotePath(qualifier)} cannot be told from another ${quotePath(qualifier.slice(-1))} in this query.`,
    hint: 'Give it an alias.',
    span,
  });
}
