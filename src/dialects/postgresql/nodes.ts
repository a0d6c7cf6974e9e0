/** Short ways to build the syntax that PostgreSQL's constructs are lowered to. */
import { POSTGRESQL_PREFIX } from '../../../exec/functions/postgresql/declare.js';
import type { Call, Expression, Literal, Query, Select, SelectItem } from '../../../planner/sql/syntax.js';
import { INT, STRING, type DataType, type Value } from '../../../planner/types.js';

export const STAR = { kind: 'star', qualifier: [] } as const;

export function literal(value: Value, type: DataType): Literal {
  return { kind: 'literal', value, type };
}

export function int(value: number): Literal {
  return literal(value, INT);
}

export function text(value: string): Literal {
  return literal(value, STRING);
}

/** A call of Spark's function. */
export function call(name: string, ...args: Expression[]): Call {
  return { kind: 'call', name, args };
}

/** A call of one of exec/functions/postgresql. */
export function internal(name: string, ...args: Expression[]): Call {
  return call(POSTGRESQL_PREFIX + name, ...args);
}

export function not(input: Expression): Expression {
  return { kind: 'unary', operator: 'not', input };
}

export function selectFrom(query: Query, items: readonly SelectItem[], columns?: readonly string[]): Select {
  return { kind: 'select', items, from: { kind: 'derived', query, alias: { name: '#rows', columns } } };
}
