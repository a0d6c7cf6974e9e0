/**
 * As a key of GROUP BY or ORDER BY, a parameter is a value. Once it is replaced by its literal it could be read as a
 * position, so whoever replaces parameters first hides such keys in a call.
 */
import type * as syntax from './syntax.js';

export function guardGroupKeys(node: syntax.Select): syntax.Select {
  const { groupBy } = node;
  if (!groupBy) return node;
  const items = groupBy.items.map((item) => ('elements' in item ? guardSets(item) : guard(item)));
  return { ...node, groupBy: { ...groupBy, items, columns: groupBy.columns?.map(guard) } };
}

export function guardSortKeys(node: syntax.Ordered): syntax.Ordered {
  const guardItem = (item: syntax.SortItem): syntax.SortItem => ({ ...item, expression: guard(item.expression) });
  return { ...node, orderBy: node.orderBy?.map(guardItem), sortBy: node.sortBy?.map(guardItem) };
}

function guardSets(sets: syntax.GroupingSets): syntax.GroupingSets {
  return { ...sets, elements: sets.elements.map((set) => ('elements' in set ? guardSets(set) : set.map(guard))) };
}

function guard(key: syntax.Expression): syntax.Expression {
  return key.kind === 'parameter' ? { kind: 'call', name: 'coalesce', args: [key], span: key.span } : key;
}
