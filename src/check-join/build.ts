/** Shorthand for syntax trees. Text stands for an expression of our own: a user's names only ever go in as nodes. */
import { parseExpression } from '../../planner/sql/parse.js';
import type { Expression, Query, Relation, SelectItem } from '../../planner/sql/syntax.js';

export type Term = Expression | string;

/** Expressions by position, or under names of our own. */
type Items = readonly Term[] | Readonly<Record<string, Term>>;

interface Clauses {
  readonly from?: Relation;
  readonly where?: Term;
  readonly groupBy?: readonly Term[];
}

function node(term: Term): Expression {
  return typeof term === 'string' ? parseExpression(term) : term;
}

function selectItems(items: Items): SelectItem[] {
  if (Array.isArray(items)) return items.map((term: Term) => ({ expression: node(term) }));
  return Object.entries(items).map(([alias, term]) => ({ expression: node(term), alias }));
}

export function column(...name: string[]): Expression {
  return { kind: 'reference', name };
}

export function call(name: string, args: readonly Term[]): Expression {
  return { kind: 'call', name, args: args.map(node) };
}

export function struct(items: Items): Expression {
  return { kind: 'row', items: selectItems(items) };
}

export function equal(left: Term, right: Term): Expression {
  return { kind: 'binary', operator: '=', left: node(left), right: node(right) };
}

export function allOf(terms: readonly Term[]): Expression {
  return terms.length === 1 ? node(terms[0]) : { kind: 'and', operands: terms.map(node) };
}

export function select(items: Items, { from, where, groupBy }: Clauses = {}): Query {
  return {
    kind: 'select',
    items: selectItems(items),
    from,
    where: where === undefined ? undefined : node(where),
    groupBy: groupBy && { items: groupBy.map(node) },
  };
}

export function derived(query: Query, alias?: string): Relation {
  return { kind: 'derived', query, alias: alias === undefined ? undefined : { name: alias } };
}

/** The first rows in ascending order. */
export function top(limit: number, order: readonly Term[], input: Query): Query {
  const orderBy = order.map((term) => ({ expression: node(term), descending: false }));
  return { kind: 'ordered', input, orderBy, limit: node(String(limit)) };
}

/** The one row of an aggregate, as a struct. */
export function recordOf(items: Items, clauses: Clauses): Expression {
  return { kind: 'scalarQuery', query: select([struct(items)], clauses) };
}

/** The rows of a small query, as an array of structs in no particular order. */
export function listOf(query: Query): Expression {
  return { kind: 'scalarQuery', query: select(['collect_list(struct(*))'], { from: derived(query) }) };
}
