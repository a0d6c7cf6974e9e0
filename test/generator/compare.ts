/** Runs generated queries on tsql, under several settings, and on DuckDB. */
import { DuckDBInstance } from '@duckdb/node-api';
import { Engine } from 'tsql-engine';
import { analyzedPlanOf, planOf, table } from '../optimizer/planning.js';
import { interpret } from './interpreter.js';
import { generateQuery, type Query } from './queries.js';
import { Random } from './random.js';
import { generateDatabase, SCHEMA, SEEDS_PER_DATABASE, setupOf, type Database } from './tables.js';

export interface Variant {
  readonly name: string;
  readonly conf?: Record<string, string>;
  readonly threads?: number;
  readonly memoryLimit?: string;
  /** A join hint, which is put on every relation. */
  readonly hint?: string;
  /** Optimizes as if the tables were huge, which brings other rules into play, and interprets the plan. */
  readonly interpreted?: boolean;
}

export interface Disagreement {
  readonly seed: number;
  readonly variant: string;
  readonly sql: string;
  readonly expected: string;
  readonly actual: string;
}

/**
 * DuckDB 1.5.6 answers these wrongly: mostly it loses the row that a correlated aggregate gives for no input. Spark, where
 * it accepts the query, and the interpreter both give tsql's rows.
 */
const WRONG_IN_DUCKDB = new Set([
  4117, 4617, 6248, 7790, 9171, 10563, 26427, 27838, 34472, 39978, 40864, 55309, 85398, 85473, 96311,
]);

export class Comparison {
  /** Queries that DuckDB cannot run. They are checked against the interpreter. */
  refusedByDuckDb = 0;
  private readonly tables;
  private readonly engines = new Map<string, Engine>();

  private constructor(
    private readonly database: Database,
    private duckDb,
  ) {
    this.tables = [...database].map(([name, rows]) => interpretedTable(name, rows));
  }

  static async forSeed(seed: number): Promise<Comparison> {
    const database = generateDatabase(new Random(Math.floor(seed / SEEDS_PER_DATABASE)));
    return new Comparison(database, await openDuckDb(database));
  }

  async check(seed: number, variants: readonly Variant[]): Promise<Disagreement[]> {
    const query = generateQuery(seed);
    const fromDuckDb = WRONG_IN_DUCKDB.has(seed) ? undefined : await this.askDuckDb(query);
    const expected = fromDuckDb ?? answerOf(interpret(await analyzedPlanOf(query.sql, this.tables)), query);
    const found: Disagreement[] = [];
    for (const variant of variants) {
      const actual = await (variant.interpreted ? this.askOptimizer(query) : this.askTsql(query, variant));
      const agrees = actual === expected && !actual.startsWith('error');
      if (!agrees) found.push({ seed, variant: variant.name, sql: query.sql, expected, actual });
    }
    return found;
  }

  async close(): Promise<void> {
    this.duckDb.close();
    for (const engine of this.engines.values()) await engine.close();
  }

  private async askDuckDb(query: Query): Promise<string | undefined> {
    try {
      return answerOf((await this.duckDb.connection.runAndReadAll(query.sql)).getRows(), query);
    } catch (error) {
      if (!error.message.startsWith('Not implemented')) await this.reopenDuckDb();
      this.refusedByDuckDb++;
      return undefined;
    }
  }

  /** An internal error leaves its database unusable. */
  private async reopenDuckDb(): Promise<void> {
    this.duckDb.close();
    this.duckDb = await openDuckDb(this.database);
  }

  private async askOptimizer(query: Query): Promise<string> {
    return answerOf(interpret((await planOf(query.sql, { tables: this.tables })).plan), query);
  }

  private async askTsql(query: Query, variant: Variant): Promise<string> {
    const engine = await this.engineFor(variant);
    try {
      return answerOf((await engine.sql(withHint(query.sql, variant.hint))).toText(), query);
    } catch (error) {
      return `error ${error.code}: ${error.cause?.stack ?? error.message}`;
    }
  }

  private async engineFor({ threads = 0, memoryLimit, conf }: Variant): Promise<Engine> {
    const key = `${threads} ${memoryLimit}`;
    const engine = this.engines.get(key) ?? new Engine({ threads, memoryLimit });
    const setup = this.engines.has(key) ? ['RESET'] : setupOf(this.database);
    this.engines.set(key, engine);
    const settings = Object.entries({ 'spark.sql.planChangeValidation': 'true', ...conf });
    await engine.sql([...setup, ...settings.map(([name, value]) => `SET ${name}=${value}`)].join(';\n'));
    return engine;
  }
}

function interpretedTable(name: string, rows: readonly string[][]) {
  const valueOf = (sql: string) => (sql === 'NULL' ? null : sql.startsWith("'") ? sql.slice(1, -1) : Number(sql));
  const claimed = table(name, rows.length ** 6, SCHEMA, { a: 10, b: 1000, d: 100, s: 10 });
  return { ...claimed, rows: rows.map((row) => row.map(valueOf)) };
}

async function openDuckDb(database: Database) {
  const instance = await DuckDBInstance.create(':memory:', { threads: '1' });
  const connection = await instance.connect();
  for (const statement of setupOf(database)) await connection.run(statement);
  return { connection, close: () => [connection, instance].forEach((part) => part.closeSync()) };
}

/** A hint names the relations of its own SELECT, and other names in it only give a warning. */
function withHint(sql: string, hint: string | undefined): string {
  if (!hint) return sql;
  const aliases = [...new Set(sql.match(/\br\d+\b/g))].join(', ');
  return sql.replaceAll('SELECT ', `SELECT /*+ ${hint}(${aliases}) */ `);
}

/** The engines give decimals different scales, so trailing zeros are dropped. */
function answerOf(rows: readonly unknown[][], { isOrdered }: Query): string {
  const cell = (value: unknown) =>
    value === null
      ? 'NULL'
      : String(value)
          .replace(/^(-?)\./, '$10.')
          .replace(/\.0+$/, '');
  const lines = rows.map((row) => row.map(cell).join('|'));
  return (isOrdered ? lines : lines.sort()).join('\n');
}
