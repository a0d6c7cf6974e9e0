/** Random whole queries with one right answer: every LIMIT follows an order in which only equal rows tie. */
import { Expressions, inheritedBy, type Scope } from './expressions.js';
import { Random } from './random.js';
import { TABLES, type Column, type Table, type Type } from './tables.js';

export interface Query {
  readonly sql: string;
  readonly isOrdered: boolean;
}

interface Relation {
  /** A condition that holds only for the padded rows of an outer join. */
  readonly unmatched?: string;
  readonly sql: string;
  readonly columns: readonly Column[];
}

/** Longer ones take seconds to run, and are no likelier to find a fault. */
const LONGEST_QUERY = 2000;
const SET_OPERATORS = ['UNION', 'UNION ALL', 'UNION ALL', 'INTERSECT', 'INTERSECT ALL', 'EXCEPT', 'EXCEPT ALL'];
const JOINS = ['JOIN', 'JOIN', 'JOIN', 'LEFT JOIN', 'LEFT JOIN', 'RIGHT JOIN', 'FULL JOIN', 'SEMI JOIN', 'ANTI JOIN'];

export function generateQuery(seed: number): Query {
  const random = new Random(seed);
  for (;;) {
    const query = new Queries(random).whole();
    if (query.sql.length <= LONGEST_QUERY) return query;
  }
}

class Queries {
  private readonly expressions: Expressions;
  private readonly commonTables: Table[] = [];
  private names = 0;

  constructor(private readonly random: Random) {
    this.expressions = new Expressions(random, this);
  }

  whole(): Query {
    const { random } = this;
    const definitions = random.percent(20) ? `WITH ${random.list(1, 2, () => this.commonTable()).join(', ')} ` : '';
    const types = this.types();
    const body = this.body(types, { columns: [], outer: [], depth: random.pick([0, 1, 1, 1, 2, 2, 3]) });
    const isOrdered = random.percent(20);
    const limit = random.percent(50) ? this.limit() : '';
    return { sql: `${definitions}${body}${isOrdered ? ` ${this.totalOrder(types)} ${limit}` : ''}`, isOrdered };
  }

  rows(types: readonly Type[], scope: Scope): string {
    const body = this.body(types, scope);
    return this.random.percent(12) ? `${body} ${this.totalOrder(types)} ${this.limit()}` : body;
  }

  oneValue(type: Type, scope: Scope): string {
    if (this.random.percent(75)) return this.select([type], scope, 'totals');
    return `${this.body([type], scope)} ${this.totalOrder([type])} LIMIT 1`;
  }

  private commonTable(): string {
    const types = this.types();
    const sql = this.rows(types, { columns: [], outer: [], depth: this.random.below(2) });
    const name = `w${this.names++}`;
    this.commonTables.push({ name, columns: resultColumns(types) });
    return `${name} AS (${sql})`;
  }

  private body(types: readonly Type[], scope: Scope): string {
    const { random } = this;
    const select = (within: Scope) =>
      this.select(types, within, random.pick(['rows', 'rows', 'rows', 'rows', 'groups', 'groups', 'totals', 'window']));
    if (random.percent(88)) return select(scope);
    const side = () => `(${select({ ...scope, depth: Math.min(scope.depth, 1) })})`;
    return `${side()} ${random.pick(SET_OPERATORS)} ${side()}`;
  }

  private select(types: readonly Type[], around: Scope, form: 'rows' | 'groups' | 'totals' | 'window'): string {
    const { random, expressions } = this;
    const from = this.from(around);
    const scope = { ...around, columns: from.columns };
    const conditions = random.list(0, random.pick([0, 1, 1, 1, 2]), () => expressions.condition(scope));
    if (from.unmatched && random.percent(15)) conditions.push(from.unmatched);
    if (scope.outer.length > 0 && random.percent(75)) conditions.push(expressions.link(scope.columns, scope.outer));
    const source = `FROM ${from.sql}${conditions.length > 0 ? ` WHERE ${conditions.join(' AND ')}` : ''}`;
    if (form === 'groups' || form === 'totals') return this.aggregation(types, scope, source, form);

    const items = types.map((type, i) =>
      form === 'window' && i === 0 ? expressions.window(type, scope.columns) : expressions.value(type, scope),
    );
    return `SELECT ${random.percent(12) ? 'DISTINCT ' : ''}${selectList(items)} ${source}`;
  }

  private aggregation(types: readonly Type[], scope: Scope, source: string, form: 'groups' | 'totals'): string {
    const { random, expressions } = this;
    const keys = form === 'totals' ? [] : [...new Set(random.list(1, 2, () => random.pick(scope.columns)))];
    const aggregates = types.map((type) => ({ type, sql: expressions.aggregate(type, scope.columns) }));
    const grouped = { ...scope, columns: [...keys, ...aggregates], depth: 0 };
    const items = types.map((type, i) =>
      i === 0 && keys.length === 0 ? aggregates[0].sql : expressions.value(type, grouped, 1),
    );
    if (random.percent(20)) items[0] = `coalesce(${items[0]}, ${expressions.value(types[0], grouped, 0)})`;

    const all = keys.map(({ sql }) => sql).join(', ');
    // No empty grouping set: on no rows it gives a row in DuckDB, and none in Spark.
    const grouping = keys.length > 1 && random.percent(25) ? `GROUPING SETS ((${all}), (${keys[0].sql}))` : all;
    const having = random.weighted(
      [16, () => ''],
      [3, () => ` HAVING ${expressions.condition(grouped, 1)}`],
      [1, () => ` HAVING ${expressions.condition({ ...scope, columns: keys }, 1)}`],
    );
    return `SELECT ${selectList(items)} ${source}${grouping && ` GROUP BY ${grouping}`}${having}`;
  }

  private from(scope: Scope): Relation {
    const most = scope.outer.length > 0 ? [1, 1, 1, 2, 2, 3] : [1, 1, 2, 2, 2, 3, 3, 4, 5];
    let relation = this.relation(scope);
    for (let count = this.random.pick(most); count > 1; count--) relation = this.join(relation, scope);
    return relation;
  }

  private join(left: Relation, scope: Scope): Relation {
    const { random, expressions } = this;
    if (scope.depth > 0 && random.percent(10)) {
      const right = this.derived({ ...scope, outer: [...left.columns, ...inheritedBy(scope)], lateral: left.columns });
      const sql = `${left.sql} ${random.pick(['JOIN', 'LEFT JOIN'])} LATERAL ${right.sql} ON TRUE`;
      return { sql, columns: [...left.columns, ...right.columns] };
    }
    const right = random.percent(8) ? this.nestedJoin(scope) : this.relation(scope);
    const columns = [...left.columns, ...right.columns];
    if (left.columns.length <= 5 && random.percent(6)) return { sql: `${left.sql} CROSS JOIN ${right.sql}`, columns };

    // DuckDB refuses full joins under correlation, and most subqueries in the ON of an outer join, so those are rare.
    const kind = random.pick(
      scope.outer.length > 0 && random.percent(70) ? JOINS.filter((one) => one !== 'FULL JOIN') : JOINS,
    );
    const on = kind === 'JOIN' || random.percent(15) ? { ...scope, columns } : { columns, outer: [], depth: 0 };
    const extra = random.percent(30) ? ` AND ${expressions.condition(on, 1)}` : '';
    const link = expressions.link(left.columns, right.columns);
    const sql = `${left.sql} ${kind} ${right.sql} ON ${link}${extra}`;
    const key = kind === 'LEFT JOIN' ? right.columns.find((column) => link.includes(column.sql)) : undefined;
    return { sql, columns: /SEMI|ANTI/.test(kind) ? left.columns : columns, unmatched: key && `${key.sql} IS NULL` };
  }

  private nestedJoin(scope: Scope): Relation {
    const { sql, columns } = this.join(this.relation(scope), scope);
    return { sql: `(${sql})`, columns };
  }

  private relation(scope: Scope): Relation {
    const { random } = this;
    if (scope.depth > 0 && random.percent(20)) return this.derived(scope);
    const isCommon = this.commonTables.length > 0 && random.percent(50);
    const table = random.pick(isCommon ? this.commonTables : random.percent(10) ? TABLES : TABLES.slice(2));
    return this.aliased(table.name, table.columns);
  }

  private derived(scope: Scope): Relation {
    const types = this.types();
    return this.aliased(`(${this.rows(types, { ...scope, depth: scope.depth - 1 })})`, resultColumns(types));
  }

  private aliased(source: string, columns: readonly Column[]): Relation {
    const alias = `r${this.names++}`;
    return { sql: `${source} ${alias}`, columns: columns.map(({ sql, type }) => ({ sql: `${alias}.${sql}`, type })) };
  }

  private types(): Type[] {
    return this.random.list(2, 4, (position) => (position === 1 ? 'number' : this.expressions.type()));
  }

  private totalOrder(types: readonly Type[]): string {
    return this.expressions.orderBy(types.map((_, i) => String(i + 1)));
  }

  private limit(): string {
    return `LIMIT ${this.random.pick([0, 1, 1, 2, 2, 3, 5, 8])}${this.random.percent(25) ? ' OFFSET 1' : ''}`;
  }
}

function resultColumns(types: readonly Type[]): Column[] {
  return types.map((type, i) => ({ sql: `x${i}`, type }));
}

function selectList(items: readonly string[]): string {
  return items.map((item, i) => `${item} AS x${i}`).join(', ');
}
