/** What PostgreSQL calls a column that has no alias. Lowering hides how an expression was written, so it is noted. */
import type { Expression, Query } from '../../../planner/sql/syntax.js';

interface Naming {
  readonly name: string;
  /** The name of a type, or `case`, gives way to that of a cast around it. */
  readonly isFallback?: boolean;
}

const namings = new WeakMap<Expression, Naming>();

export function named(node: Expression, name: string): Expression {
  namings.set(node, { name });
  return node;
}

/** Names a node as its `source` is named, if that is a column or a call. */
export function namedAfter(node: Expression, source: Expression | undefined, fallback: string): Expression {
  const naming = source && namingOf(source);
  namings.set(node, naming && !naming.isFallback ? naming : { name: fallback, isFallback: true });
  return node;
}

export function columnNameOf(node: Expression): string {
  return namingOf(node)?.name ?? '?column?';
}

function namingOf(node: Expression): Naming | undefined {
  if (node.kind === 'reference') return { name: node.name[node.name.length - 1] };
  return node.kind === 'scalarQuery' ? { name: firstColumnOf(node.query) } : namings.get(node);
}

function firstColumnOf(query: Query): string {
  switch (query.kind) {
    case 'select': {
      const [{ alias, expression }] = query.items;
      if (expression.kind === 'star' && query.from?.kind === 'derived') {
        return query.from.alias?.columns?.[0] ?? firstColumnOf(query.from.query);
      }
      return alias ?? columnNameOf(expression);
    }
    case 'setOperation':
      return firstColumnOf(query.inputs[0]);
    case 'ordered':
    case 'dataFrame':
      return firstColumnOf(query.input);
    case 'with':
      return firstColumnOf(query.body);
    default:
      return '?column?';
  }
}
