import type { ColumnId, Expression, SortKey } from './expression.js';

export type Rewrite<T> = (node: T) => T;

/** Like `map`, but gives the same array when no element changes. */
export function mapSame<T>(items: readonly T[], rewrite: Rewrite<T>): readonly T[] {
  const mapped = items.map((item) => rewrite(item));
  return mapped.every((item, i) => item === items[i]) ? items : mapped;
}

/** Like `{ ...node, ...changes }`, but gives the same node when nothing changes. */
export function withSame<T extends object>(node: T, changes: Partial<T>): T {
  for (const key in changes) if (changes[key] !== node[key]) return { ...node, ...changes };
  return node;
}

export function mapSortKeys(keys: readonly SortKey[], rewrite: Rewrite<Expression>): readonly SortKey[] {
  return mapSame(keys, (key) => withSame(key, { expression: rewrite(key.expression) }));
}

/** Rewrites an expression's direct operands. A subquery's plan is not one of them. */
export function mapOperands(node: Expression, rewrite: Rewrite<Expression>): Expression {
  switch (node.kind) {
    case 'column':
    case 'literal':
      return node;
    case 'call':
      return withSame(node, { args: mapSame(node.args, rewrite) });
    case 'cast':
    case 'in':
      return withSame(node, { input: rewrite(node.input) });
    case 'and':
    case 'or':
    case 'subquery':
      return withSame(node, { operands: mapSame(node.operands, rewrite) });
    case 'case':
      return withSame(node, {
        branches: mapSame(node.branches, (b) => withSame(b, { when: rewrite(b.when), then: rewrite(b.then) })),
        otherwise: rewrite(node.otherwise),
      });
    case 'lambda':
      return withSame(node, { body: rewrite(node.body) });
    case 'aggregate':
      return withSame(node, {
        args: mapSame(node.args, rewrite),
        filter: node.filter && rewrite(node.filter),
        orderBy: node.orderBy && mapSortKeys(node.orderBy, rewrite),
      });
  }
}

export function operandsOf(node: Expression): Expression[] {
  const operands: Expression[] = [];
  mapOperands(node, (operand) => {
    operands.push(operand);
    return operand;
  });
  return operands;
}

/** Rewrites every node, operands first. */
export function rewriteExpression(node: Expression, rewrite: Rewrite<Expression>): Expression {
  return rewrite(mapOperands(node, (operand) => rewriteExpression(operand, rewrite)));
}

export function someExpression(node: Expression, test: (node: Expression) => boolean): boolean {
  return test(node) || operandsOf(node).some((operand) => someExpression(operand, test));
}

export function substitute(node: Expression, replacements: ReadonlyMap<ColumnId, Expression>): Expression {
  return rewriteExpression(node, (part) => (part.kind === 'column' && replacements.get(part.id)) || part);
}

/** The ids that these expressions read, lambda parameters and the insides of subqueries aside. */
export function columnsReadBy(nodes: readonly Expression[], found = new Set<ColumnId>()): Set<ColumnId> {
  for (const node of nodes) {
    if (node.kind === 'column') found.add(node.id);
    else columnsReadBy(operandsOf(node), found);
    if (node.kind === 'lambda') for (const parameter of node.parameters) found.delete(parameter.id);
  }
  return found;
}

export function isVolatile(node: Expression): boolean {
  return someExpression(node, (part) => part.kind === 'call' && part.traits.volatile === true);
}
