/** A DataFrame is a syntax tree and the engine that will run it. Its methods add steps, and its actions run them. */
import type { Analyzed } from '../../planner/analyzer/analyze.js';
import { parseExpression } from '../../planner/sql/parse.js';
import type * as syntax from '../../planner/sql/syntax.js';
import { formatType } from '../../planner/types.js';
import type { Explanation, ResultStream } from '../engine.js';
import { checkOptions, type ExplainOptions, invalidArgument, type QueryOptions } from '../options.js';
import { type Column as ResultColumn, type Result, type StoredResult } from '../result/result.js';
import { CELL_LENGTH, SHOWN_ROWS } from '../result/show.js';
import {
  Column,
  columnOf,
  type ColumnOrName,
  expr,
  expressionOf,
  itemOf,
  referenceTo,
  requireText,
  sortItemOf,
  valueOf,
} from './column.js';
import type { Context, Use } from './context.js';
import { type Aggregates, GroupedData, overAggregates } from './grouped.js';
import { type JoinCondition, type JoinOptions, joinTerms, type JoinType } from './join.js';
import { schemaTree } from './schema-tree.js';
import { frameNode, viewOf } from './sources.js';
import type { Columns } from './window.js';
import { DataFrameWriter } from './writer.js';

export type ActionOptions = Omit<QueryOptions, 'params' | 'dialect'>;

/**
 * Rows that are computed only when an action, which gives a promise, asks for them. A DataFrame never changes.
 *
 * @example
 * const busiest = engine.table('flights').groupBy('origin').count().orderBy(desc('count'));
 * await busiest.show(5);
 */
export class DataFrame {
  readonly #context: Context;
  /** @internal */
  readonly node: syntax.DataFrame;

  /** @internal */
  constructor(context: Context, node: syntax.DataFrame) {
    this.#context = context;
    this.node = node;
  }

  /** A column of this DataFrame, or `'*'` for all. It stays tied to this side in a join. */
  col(name: string): Column {
    return columnOf(referenceTo(name, this.node.id));
  }

  select(...columns: Columns): DataFrame {
    return this.after({ kind: 'project', items: columns.flat().map(itemOf) });
  }

  /** @example flights.selectExpr('origin', 'distance * 1.609 AS km'); */
  selectExpr(...expressions: (string | readonly string[])[]): DataFrame {
    return this.select(expressions.flat().map(expr));
  }

  /** Keeps the rows for which a Column, or a condition in SQL, is true. */
  filter(condition: Column | string): DataFrame {
    const node = typeof condition === 'string' ? parseExpression(condition) : expressionOf(condition);
    return this.after({ kind: 'filter', condition: node });
  }

  where(condition: Column | string): DataFrame {
    return this.filter(condition);
  }

  /** Adds a column at the end, or replaces the one of that name in its place. */
  withColumn(name: string, column: Column): DataFrame {
    return this.withColumns({ [requireText(name, 'A column name')]: column });
  }

  withColumns(columns: Readonly<Record<string, Column>>): DataFrame {
    const items = Object.entries(columns).map(([alias, column]) => {
      if (column instanceof Column) return { alias, expression: expressionOf(column) };
      throw invalidArgument(`The value of '${alias}' must be a Column.`, 'Use col(), lit() or expr().');
    });
    if (new Set(items.map(({ alias }) => alias.toLowerCase())).size < items.length) {
      throw invalidArgument('Two of the new columns have one name, since names ignore letter case.');
    }
    return this.after({ kind: 'withColumns', items });
  }

  /** As in Spark, it does nothing if there is no such column. */
  withColumnRenamed(from: string, to: string): DataFrame {
    return this.after({
      kind: 'rename',
      from: requireText(from, 'A column name'),
      to: requireText(to, 'A column name'),
    });
  }

  /** Gives every column a new name, in order. */
  toDF(...names: (string | readonly string[])[]): DataFrame {
    return this.after({ kind: 'renameAll', names: names.flat().map((name) => requireText(name, 'A column name')) });
  }

  /** As in Spark, a name that no column has is passed over. After a join, `right.col('id')` drops only that side's. */
  drop(...columns: Columns): DataFrame {
    const dropped = columns.flat().map((column) => {
      const node = typeof column === 'string' ? column : expressionOf(column);
      if (typeof node === 'string' || node.kind === 'reference') return node;
      throw invalidArgument('drop takes names and plain columns.');
    });
    return this.after({ kind: 'drop', columns: dropped });
  }

  /** Names the DataFrame, so that `name.column` means its column. */
  alias(name: string): DataFrame {
    return this.after({ kind: 'alias', name: requireText(name, 'An alias') });
  }

  as(name: string): DataFrame {
    return this.alias(name);
  }

  distinct(): DataFrame {
    return this.after({ kind: 'distinct' });
  }

  /** Keeps one row for each value of these columns, or of all. */
  dropDuplicates(...names: (string | readonly string[])[]): DataFrame {
    if (names.length === 0) return this.distinct();
    return this.after({ kind: 'distinct', names: names.flat().map((name) => requireText(name, 'A column name')) });
  }

  groupBy(...columns: Columns): GroupedData {
    return new GroupedData(this, { keys: columns.flat().map(itemOf) });
  }

  rollup(...columns: Columns): GroupedData {
    return new GroupedData(this, { keys: columns.flat().map(itemOf), sets: 'rollup' });
  }

  cube(...columns: Columns): GroupedData {
    return new GroupedData(this, { keys: columns.flat().map(itemOf), sets: 'cube' });
  }

  /** Aggregates all rows into one. */
  agg(...columns: Aggregates): DataFrame {
    return this.groupBy().agg(...columns);
  }

  /** @example flights.orderBy(desc('delay'), 'origin'); */
  orderBy(...columns: Columns): DataFrame {
    const keys = columns.flat().map(sortItemOf);
    return this.after({ kind: 'sort', keys: keys.map((key) => overAggregates(key, this.node.step)) });
  }

  sort(...columns: Columns): DataFrame {
    return this.orderBy(columns.flat());
  }

  limit(rows: number): DataFrame {
    return this.after({ kind: 'limit', limit: requireCount(rows, 'limit'), offset: 0 });
  }

  offset(rows: number): DataFrame {
    return this.after({ kind: 'limit', limit: Infinity, offset: requireCount(rows, 'offset') });
  }

  /**
   * A join by names gives each of those columns once, and first.
   *
   * @example
   * flights.join(airports, flights.col('origin').eq(airports.col('iata')), 'left');
   * orders.join(customers, ['id'], 'inner', { rightPrefix: 'customer_', validate: 'many-to-one' });
   */
  join(right: DataFrame, on?: JoinCondition, type: JoinType = 'inner', options: JoinOptions = {}): DataFrame {
    return this.after({ ...joinTerms(on, type, options), right: nodeOf(right, this.#context) });
  }

  crossJoin(right: DataFrame, options?: Omit<JoinOptions, 'validate'>): DataFrame {
    return this.join(right, undefined, 'cross', options);
  }

  /** Matches columns by position, and keeps repeated rows, as UNION ALL does. */
  union(other: DataFrame): DataFrame {
    return this.#combine(other, { operator: 'union', all: true, match: 'position' });
  }

  unionByName(other: DataFrame, options: { readonly allowMissingColumns?: boolean } = {}): DataFrame {
    checkOptions(options, { allowMissingColumns: ['true or false', (value) => typeof value === 'boolean'] });
    return this.#combine(other, {
      operator: 'union',
      all: true,
      match: options.allowMissingColumns ? 'nameOrNull' : 'name',
    });
  }

  intersect(other: DataFrame): DataFrame {
    return this.#combine(other, { operator: 'intersect', all: false, match: 'position' });
  }

  except(other: DataFrame): DataFrame {
    return this.#combine(other, { operator: 'except', all: false, match: 'position' });
  }

  /** Takes a number of partitions, the columns to partition by, or both. */
  repartition(first: number | ColumnOrName, ...columns: Columns): DataFrame {
    const head = typeof first === 'number' ? valueOf(requireCount(first, 'repartition')) : expressionOf(first);
    return this.after({
      kind: 'hint',
      hint: { name: 'REPARTITION', args: [head, ...columns.flat().map(expressionOf)] },
    });
  }

  /** Any hint of SQL, such as `'broadcast'` or `'shuffle_hash'`, for this DataFrame. */
  hint(name: string, ...parameters: (number | ColumnOrName)[]): DataFrame {
    const args = parameters.map((each) => (typeof each === 'number' ? valueOf(each) : expressionOf(each)));
    return this.after({ kind: 'hint', hint: { name: requireText(name, 'A hint').toUpperCase(), args } });
  }

  /** Has the rows computed once, when they are first needed. They are kept until `unpersist`, on disk if need be. */
  cache(): this {
    this.#context.session.cache.add(this.node);
    return this;
  }

  unpersist(): this {
    this.#context.session.cache.remove(this.node);
    return this;
  }

  /** Lets SQL read the DataFrame under this name. */
  createOrReplaceTempView(name: string): void {
    const { session } = this.#context;
    session.checkOpen();
    session.catalog.temporary.set(requireText(name, 'The name of a view'), viewOf(this.node, session));
  }

  get write(): DataFrameWriter {
    return new DataFrameWriter(this.#context, this.node);
  }

  /** The names and types of the columns. It opens the tables, and does not run the query. */
  async schema(): Promise<ResultColumn[]> {
    return (await this.analyzed()).columns.map(({ name, type }) => ({ name, type: formatType(type) }));
  }

  async columns(): Promise<string[]> {
    return (await this.analyzed()).columns.map(({ name }) => name);
  }

  async printSchema(): Promise<void> {
    console.log(schemaTree((await this.analyzed()).columns));
  }

  /**
   * Prints the first rows, and any warnings.
   *
   * @param truncate The most characters in a cell: 20 for `true`, and no limit for `false`.
   */
  async show(rows: number = SHOWN_ROWS, truncate: boolean | number = true): Promise<void> {
    const cellLength =
      typeof truncate === 'boolean' ? Number(truncate) * CELL_LENGTH : requireCount(truncate, 'truncate');
    const result = (await this.limit(requireCount(rows, 'show') + 1).collect()) as StoredResult;
    for (const warning of result.warnings) console.warn(warning);
    console.log(result.show({ rows, cellLength }));
  }

  async count(options: ActionOptions = {}): Promise<number> {
    const result = await this.groupBy().count().collect(options);
    return Number(result.toRows()[0][0]);
  }

  collect(options: ActionOptions = {}): Promise<Result> {
    return this.#context.collect(this.node, options);
  }

  /** Gives the rows as Arrow record batches, in bounded memory. */
  stream(options: ActionOptions = {}): ResultStream {
    return this.#context.stream(this.node, options);
  }

  /** Prints the plan, and gives it as `engine.explain` does. */
  async explain(options: ActionOptions & Pick<ExplainOptions, 'analyze'> = {}): Promise<Explanation> {
    const explanation = await this.#context.explain(this.node, options);
    console.log(`== Physical Plan ==\n${explanation}`);
    return explanation;
  }

  /** @internal */
  after(step: syntax.Step): DataFrame {
    return new DataFrame(this.#context, frameNode(this.node, step));
  }

  /** @internal */
  analyzed(): Promise<Analyzed> {
    return this.use((rows, execution) => execution.retrying(rows));
  }

  /** @internal */
  use<T>(use: Use<T>): Promise<T> {
    return this.#context.run(this.node, {}, use);
  }

  /** @internal */
  belongsTo(context: Context): boolean {
    return context.session === this.#context.session;
  }

  #combine(other: DataFrame, terms: Omit<syntax.SetStep, 'kind' | 'right'>): DataFrame {
    return this.after({ kind: 'combine', ...terms, right: nodeOf(other, this.#context) });
  }
}

/** Marks a DataFrame as the side of a join that every thread should see whole. */
export function broadcast(frame: DataFrame): DataFrame {
  return frame.hint('broadcast');
}

/** @internal */
export function nodeOf(frame: DataFrame, context: Context): syntax.DataFrame {
  if (frame instanceof DataFrame && frame.belongsTo(context)) return frame.node;
  throw invalidArgument('This needs a DataFrame of the same engine.');
}

function requireCount(value: number, method: string): number {
  if (Number.isSafeInteger(value) && value >= 0) return value;
  throw invalidArgument(`${method} takes a whole number that is not negative.`);
}
