/** The marks that PostgreSQL's dialect leaves in a tree, where its meaning is not Spark's. */
import type * as syntax from '../../../planner/sql/syntax.js';
import { BOOLEAN } from '../../../planner/types.js';
import { derived, reference, selectAll } from './tree.js';

/** Where the standard's IN is NULL, Spark's IN and its NOT IN are both false. */
export function withStandardNulls(node: syntax.InQuery): syntax.Expression {
  if (!node.isStandard) return node;
  const test = { ...node, isStandard: false };
  const branches = [true, false].map((value) => ({
    when: value ? test : ({ kind: 'unary', operator: 'not', input: test } as const),
    then: { kind: 'literal', type: BOOLEAN, value } as const,
  }));
  return { kind: 'case', branches, span: node.span };
}

/** WHERE drops a row for NULL as it does for false, so there an IN can stay the plain join that it is. */
export function withPlainFilter(node: syntax.Select): syntax.Select {
  function plain(condition: syntax.Expression): syntax.Expression {
    if (condition.kind === 'and') return { ...condition, operands: condition.operands.map(plain) };
    const isNotIn = condition.kind === 'unary' && condition.operator === 'not' && condition.input.kind === 'inQuery';
    if (isNotIn) return { ...condition, input: plain(condition.input) };
    return condition.kind === 'inQuery' ? { ...condition, isStandard: false } : condition;
  }
  return { ...node, where: node.where && plain(node.where) };
}

/**
 * In an expression of PostgreSQL's ORDER BY, a name is never an alias, and any aggregate may be called. Spark's select
 * list has those rules, so such a key is selected, sorted by, and then dropped.
 */
export function sortBySelectedKeys(node: syntax.Ordered): syntax.Query {
  const { input, orderBy } = node;
  if (input.kind !== 'select' || !input.sortsByAnyAggregate || !orderBy) return node;
  const selected: (syntax.SelectItem & { alias: string })[] = [];
  const keys = orderBy.map((key) => {
    const { expression } = key;
    if (expression.kind === 'literal' || (expression.kind === 'reference' && !expression.skipsAliases)) return key;
    const alias = `#order ${selected.length}`;
    selected.push({ expression, alias });
    return { ...key, expression: reference(alias) };
  });
  if (selected.length === 0) return node;
  const sorted = { ...node, input: { ...input, items: [...input.items, ...selected] }, orderBy: keys };
  return selectAll(
    derived(sorted),
    selected.map(({ alias }) => alias),
  );
}
