/** Walks a syntax tree as plain data, so that no kind of node can be forgotten, and builds the commonest nodes. */
import type * as syntax from '../../../planner/sql/syntax.js';
import { INT, VOID } from '../../../planner/types.js';

export type Tree = syntax.Query | syntax.Relation | syntax.Expression | syntax.Statement;

/** These hold objects that are not syntax. */
const LEAVES = new Set(['span', 'type', 'pinned']);

/** A copy with `change` applied to each of the nearest nodes below that have a `kind`. */
export function mapChildren<T extends object>(node: T, change: (child: Tree) => Tree): T {
  function visit(part: unknown): unknown {
    if (Array.isArray(part)) return part.map(visit);
    if (typeof part !== 'object' || part === null || part instanceof Map) return part;
    return 'kind' in part ? change(part as Tree) : mapChildren(part, change);
  }
  if ((node as Tree).kind === 'literal') return node;
  if (Array.isArray(node)) return visit(node) as T;
  return Object.fromEntries(
    Object.entries(node).map(([key, part]) => [key, LEAVES.has(key) ? part : visit(part)]),
  ) as T;
}

export function childrenOf(node: object): Tree[] {
  const children: Tree[] = [];
  mapChildren(node, (child) => {
    children.push(child);
    return child;
  });
  return children;
}

/** The node and all below it, each once, though a DataFrame may be reached in many ways. */
export function nodesIn(root: Tree): Tree[] {
  const nodes = new Set([root]);
  for (const node of nodes) for (const child of childrenOf(node)) nodes.add(child);
  return [...nodes];
}

export const NULL: syntax.Literal = { kind: 'literal', value: null, type: VOID };

export function int(value: number): syntax.Literal {
  return { kind: 'literal', value, type: INT };
}

export function reference(...name: string[]): syntax.Reference {
  return { kind: 'reference', name };
}

export function call(name: string, ...args: syntax.Expression[]): syntax.Call {
  return { kind: 'call', name, args };
}

export function equals(left: syntax.Expression, right: syntax.Expression): syntax.Binary {
  return { kind: 'binary', operator: '=', left, right };
}

export function allOf(operands: readonly syntax.Expression[]): syntax.Expression | undefined {
  return operands.length > 1 ? { kind: 'and', operands } : operands[0];
}

export function itemsOf(expressions: readonly syntax.Expression[]): syntax.SelectItem[] {
  return expressions.map((expression) => ({ expression }));
}

/** `*`, without the columns of these names. */
export function starExcept(names: readonly string[]): syntax.SelectItem {
  const except = names.length > 0 ? names.map((name) => reference(name)) : undefined;
  return { expression: { kind: 'star', qualifier: [], except } };
}

export function select(items: readonly syntax.SelectItem[], from?: syntax.Relation): syntax.Select {
  return { kind: 'select', items, from };
}

export function derived(query: syntax.Query, alias?: syntax.TableAlias): syntax.Derived {
  return { kind: 'derived', query, alias };
}

export function selectAll(from: syntax.Relation, except: readonly string[] = []): syntax.Select {
  return select([starExcept(except)], from);
}
