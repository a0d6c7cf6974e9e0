/** Random expressions that mean the same in Spark SQL and in DuckDB, and cannot fail. */
import type { Random } from './random.js';
import { TEXTS, type Column, type Type } from './tables.js';

export interface Scope {
  readonly columns: readonly Column[];
  /** The columns of the queries around this one. */
  readonly outer: readonly Column[];
  /** Those of `outer` that come from LATERAL, which deeper queries cannot read. */
  readonly lateral?: readonly Column[];
  /** How many more levels of queries may be nested here. */
  readonly depth: number;
}

export interface Subqueries {
  rows(types: readonly Type[], scope: Scope): string;
  oneValue(type: Type, scope: Scope): string;
}

export class Expressions {
  constructor(
    private readonly random: Random,
    private readonly subqueries: Subqueries,
  ) {}

  type(): Type {
    return this.random.percent(82) ? 'number' : 'text';
  }

  column(type: Type, columns: readonly Column[]): string {
    const fitting = columns.filter((column) => column.type === type);
    return fitting.length > 0 ? this.random.pick(fitting).sql : this.constant(type);
  }

  value(type: Type, scope: Scope, size = 2): string {
    const part = () => this.value(type, scope, size - 1);
    const compound = size > 0 ? 1 : 0;
    return this.random.weighted(
      [44, () => this.column(type, scope.columns)],
      [scope.outer.length > 0 ? 5 : 0, () => this.column(type, scope.outer)],
      [3, () => this.constant(type)],
      [4 * compound, () => `coalesce(${part()}, ${part()})`],
      [compound, () => `nullif(${part()}, ${part()})`],
      [3 * compound, () => `CASE WHEN ${this.condition(scope, size - 1)} THEN ${part()} ELSE ${part()} END`],
      [5 * compound, () => `(${part()} ${type === 'text' ? '||' : this.random.pick(['+', '-'])} ${part()})`],
      [type === 'number' ? compound : 0, () => `length(${this.value('text', scope, size - 1)})`],
      [scope.depth > 0 ? 4 : 0, () => `(${this.subqueries.oneValue(type, inside(scope))})`],
    );
  }

  condition(scope: Scope, size = 2): string {
    const { random } = this;
    const type = this.type();
    const value = () => this.value(type, scope, size - 1);
    const part = () => this.condition(scope, size - 1);
    const not = () => random.pick(['', 'NOT ']);
    const [compound, nested] = [size > 0 ? 1 : 0, scope.depth > 0 ? 1 : 0];
    return random.weighted(
      [8, () => `${value()} ${this.operator()} ${value()}`],
      [8, () => `${value()} ${this.operator()} ${this.constant(type)}`],
      [4, () => `${value()} IS ${not()}NULL`],
      [2, () => `${value()} ${not()}BETWEEN ${this.constant(type)} AND ${value()}`],
      [3, () => `${value()} ${not()}IN (${random.list(1, 3, () => this.constant(type)).join(', ')})`],
      [1, () => `${this.value('text', scope, 0)} ${not()}LIKE ${random.pick(["'a%'", "'%b'", "'_'", "'%e%'"])}`],
      [4 * compound, () => `(${part()} AND ${part()})`],
      [6 * compound, () => `(${part()} OR ${part()})`],
      [2 * compound, () => `NOT (${part()})`],
      [compound, () => `(${part()}) IS ${not()}TRUE`],
      // No subquery here: where IN over one is unknown in DuckDB, it is false in Spark.
      [compound, () => `(${this.condition({ ...scope, depth: 0 }, 0)}) IS ${not()}${random.pick(['NULL', 'FALSE'])}`],
      [compound, () => this.withCommonFactor(part)],
      [1, () => this.oneOf(this.column(type, scope.columns), type)],
      [5 * nested, () => `${not()}EXISTS (${this.subqueries.rows([type], inside(scope))})`],
      [6 * nested, () => `${value()} ${not()}IN (${this.subqueries.rows([type], inside(scope))})`],
    );
  }

  /** A condition between two sets of columns: mostly an equality, but also each kind of hard join. */
  link(left: readonly Column[], right: readonly Column[]): string {
    const compare = (operator: string, type = this.type()) =>
      `${this.column(type, left)} ${operator} ${this.column(type, right)}`;
    const [point, start, end] = [left, right, right].map((side) => this.column('number', side));
    return this.random.weighted(
      [20, () => compare('=')],
      [4, () => compare(this.operator())],
      [2, () => compare('IS NOT DISTINCT FROM')],
      [3, () => `${compare('=')} AND ${compare(this.operator())}`],
      [2, () => `(${compare('=')} OR ${compare('=')})`],
      [1, () => `${point} BETWEEN ${start} AND ${end}`],
      [1, () => `abs(${point} - ${start}) <= 1`],
      [1, () => `${point} + 1 = ${start}`],
    );
  }

  aggregate(type: Type, columns: readonly Column[]): string {
    const { random } = this;
    const scope = { columns, outer: [], depth: 0 };
    const of = (name: string, argument: Type) =>
      `${name}(${random.percent(15) ? 'DISTINCT ' : ''}${this.value(argument, scope, 1)})`;
    const numeric = type === 'number' ? 1 : 0;
    const call = random.weighted(
      [3, () => of(random.pick(['min', 'max']), type)],
      [2 * numeric, () => 'count(*)'],
      [2 * numeric, () => of('count', this.type())],
      [3 * numeric, () => of('sum', type)],
    );
    return random.percent(10) ? `${call} FILTER (WHERE ${this.condition(scope, 0)})` : call;
  }

  /** Functions that tell tied rows apart are ordered by every column, so that only equal rows tie. */
  window(type: Type, columns: readonly Column[]): string {
    const { random } = this;
    const any = () => random.pick(columns).sql;
    const partition = random.percent(70) ? `PARTITION BY ${random.list(1, 2, any).join(', ')} ` : '';
    const over = (keys: string[], frame = '') => `OVER (${partition}${this.orderBy(keys)} ${frame})`;
    const all = [any(), ...columns.map(({ sql }) => sql)];
    const value = this.column(type, columns);
    const numeric = type === 'number' ? 1 : 0;
    const fold = `${random.pick(numeric ? ['sum', 'count', 'min', 'max'] : ['min', 'max'])}(${value})`;
    const start = random.pick(['UNBOUNDED PRECEDING', '2 PRECEDING', '1 PRECEDING']);
    const end = random.pick(['1 PRECEDING', 'CURRENT ROW', '1 FOLLOWING', 'UNBOUNDED FOLLOWING']);
    const key = columns.find((column) => column.type === 'number');
    return random.weighted(
      [2, () => `${fold} OVER (${partition})`],
      [2, () => `${fold} ${over([any()])}`],
      [2, () => `${fold} ${over(all, `ROWS BETWEEN ${start} AND ${end}`)}`],
      [key ? 1 : 0, () => `${fold} ${over([key!.sql], `RANGE BETWEEN ${start} AND CURRENT ROW`)}`],
      [2, () => `${random.pick(['lag', 'lead', 'first_value', 'last_value'])}(${value}) ${over(all)}`],
      [2 * numeric, () => `${random.pick(['rank', 'dense_rank'])}() ${over([any()])}`],
      [2 * numeric, () => `row_number() ${over(all)}`],
    );
  }

  orderBy(keys: readonly string[]): string {
    const direction = () => `${this.random.pick(['ASC', 'DESC'])} NULLS ${this.random.pick(['FIRST', 'LAST'])}`;
    return `ORDER BY ${keys.map((key) => `${key} ${direction()}`).join(', ')}`;
  }

  private withCommonFactor(part: () => string): string {
    const common = part();
    return `((${common} AND ${part()}) OR (${part()} AND ${common}))`;
  }

  private oneOf(column: string, type: Type): string {
    return `(${this.random.list(2, 4, () => `${column} = ${this.constant(type)}`).join(' OR ')})`;
  }

  private operator(): string {
    return this.random.pick(['=', '<>', '<>', '<', '<=', '>', '>=', 'IS DISTINCT FROM', 'IS NOT DISTINCT FROM']);
  }

  private constant(type: Type): string {
    if (this.random.percent(6)) return `CAST(NULL AS ${type === 'text' ? 'STRING' : 'INT'})`;
    return this.random.pick(type === 'text' ? TEXTS : ['0', '1', '1', '2', '2', '3', '1.5', '(-1)']);
  }
}

export function inheritedBy({ outer, lateral = [] }: Scope): Column[] {
  return outer.filter((column) => !lateral.includes(column));
}

function inside(scope: Scope): Scope {
  // The nearest query's columns are listed twice to be chosen more often.
  return { columns: [], outer: [...scope.columns, ...scope.columns, ...inheritedBy(scope)], depth: scope.depth - 1 };
}
