/** The options of the public API, and their checks. JavaScript callers get no help from the types. */
import { TsqlError } from '../planner/errors.js';
import type { Progress } from '../planner/physical/report.js';
import { parseBytes } from '../planner/settings.js';
import type { JoinCheckOptions } from './check-join/result.js';

export type OptionValue = string | number | boolean;

export interface EngineOptions {
  /** Worker threads. The default is one for each core, and 0 keeps all work on the calling thread. */
  readonly threads?: number;
  /** In bytes, or a size such as `'2GB'`. Work that needs more spills to `tempDir`. */
  readonly memoryLimit?: number | string;
  readonly tempDir?: string;
  /** Settings, as `SET` takes them: `{ 'spark.sql.session.timeZone': 'Europe/Zurich' }`. */
  readonly conf?: Readonly<Record<string, OptionValue>>;
  /** A Spark Connect server that runs the queries: `'sc://host:15002'`, or `'sc://host/;token=…'`. */
  readonly remote?: string;
  /** When given, SQL can read, list and write only inside these folders. */
  readonly allowedPaths?: readonly string[];
  /** The default for every query. */
  readonly bigint?: BigintMode;
  /** Called as each stage starts and ends, and ten times a second between. */
  readonly onProgress?: (progress: Progress) => void;
  /** The default for every query. */
  readonly dialect?: Dialect;
}

/** How SQL text is read. `postgresql` has only queries. */
export type Dialect = 'spark' | 'postgresql';

/** `auto` gives a BIGINT as a `number` where that is exact. */
export type BigintMode = 'auto' | 'always';

export interface QueryOptions {
  /** An object for `:name` markers, or an array for `?` and PostgreSQL's `$1`. */
  readonly params?: Readonly<Record<string, unknown>> | readonly unknown[];
  readonly signal?: AbortSignal;
  readonly bigint?: BigintMode;
  readonly dialect?: Dialect;
}

export interface ExplainOptions extends QueryOptions {
  /** Runs the query, and reports what each step really did. */
  readonly analyze?: boolean;
}

/** A reader's options, under Spark's names: `{ sep: ';', header: true, schema: 'id INT, name STRING' }`. */
export type TableOptions = Readonly<Record<string, OptionValue | undefined>>;

export type Checks<T> = Readonly<Record<keyof T, readonly [expected: string, test: (value: unknown) => boolean]>>;

const MAX_THREADS = 256;

const isString = (value: unknown): boolean => typeof value === 'string' && value !== '';
const isObject = (value: unknown): boolean => typeof value === 'object';

const ENGINE_CHECKS: Checks<EngineOptions> = {
  threads: [
    `a whole number from 0 to ${MAX_THREADS}`,
    (value) => Number.isInteger(value) && Number(value) >= 0 && Number(value) <= MAX_THREADS,
  ],
  memoryLimit: ["a size such as '512MB'", (value) => (parseBytes(String(value)) ?? 0) > 0],
  tempDir: ['a path', isString],
  conf: ['an object', (value) => isObject(value) && !(Symbol.iterator in (value as object))],
  remote: ["a URL such as 'sc://host:15002'", isString],
  allowedPaths: ['an array of paths', (value) => Array.isArray(value) && value.every(isString)],
  bigint: ["'auto' or 'always'", (value) => value === 'auto' || value === 'always'],
  onProgress: ['a function', (value) => typeof value === 'function'],
  dialect: ["'spark' or 'postgresql'", (value) => value === 'spark' || value === 'postgresql'],
};

const QUERY_CHECKS: Checks<QueryOptions> = {
  params: ['an object or an array', isObject],
  signal: ['an AbortSignal', (value) => isObject(value) && 'aborted' in (value as object)],
  bigint: ENGINE_CHECKS.bigint,
  dialect: ENGINE_CHECKS.dialect,
};

export function invalidArgument(message: string, hint?: string): TsqlError {
  return new TsqlError('INVALID_ARGUMENT', { message, hint });
}

/** A misspelt option is refused: ignoring `allowedPath` would leave an engine open. */
export function checkOptions<T extends object>(options: T, checks: Checks<T>): void {
  if (options === null || !isObject(options)) throw invalidArgument('The options must be an object.');
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined) continue;
    if (!Object.hasOwn(checks, name)) {
      throw invalidArgument(`There is no option named ${name}.`, `The options are ${Object.keys(checks).join(', ')}.`);
    }
    const [expected, test] = checks[name as keyof T];
    if (value === null || !test(value)) throw invalidArgument(`The option ${name} must be ${expected}.`);
  }
}

export function checkEngineOptions(options: EngineOptions): void {
  checkOptions(options, ENGINE_CHECKS);
}

export function checkQueryOptions(options: QueryOptions): void {
  checkOptions(options, QUERY_CHECKS);
}

export function checkExplainOptions(options: ExplainOptions): void {
  checkOptions(options, { ...QUERY_CHECKS, analyze: ['true or false', (value) => typeof value === 'boolean'] });
}

export function checkJoinCheckOptions(options: JoinCheckOptions): void {
  const isKeys = (value: unknown): boolean => isString(value) || Array.isArray(value);
  checkOptions(options, { on: ["the keys, such as 'id' or 'a=b,c=d'", isKeys], signal: QUERY_CHECKS.signal });
  if (options.on === undefined) throw invalidArgument('The option on must name the keys.');
}

export function textEntries(options: TableOptions): [string, string][] {
  return Object.entries(options).flatMap(([key, value]) => (value === undefined ? [] : [[key, String(value)]]));
}
