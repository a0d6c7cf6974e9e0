/** Small tables with few different values and many NULLs, so that every join meets matches, misses and repeats. */
import type { Random } from './random.js';

export type Type = 'number' | 'text';

export interface Column {
  readonly sql: string;
  readonly type: Type;
}

export interface Table {
  readonly name: string;
  readonly columns: readonly Column[];
}

export const TEXTS = ["''", "'a'", "'b'", "'ab'", "'é'", "'longer than twelve bytes'"];
const NUMBERS = ['-1', '0', '1', '1', '2', '2', '3', '5'];

const COLUMNS = [
  { sql: 'a', type: 'number', declared: 'INT', values: NUMBERS },
  { sql: 'b', type: 'number', declared: 'INT', values: NUMBERS },
  { sql: 'c', type: 'number', declared: 'BIGINT', values: [...NUMBERS, '1000'] },
  { sql: 'd', type: 'number', declared: 'DECIMAL(6,1)', values: ['0.0', '1.0', '1.5', '2.0', '-2.5'] },
  { sql: 's', type: 'text', declared: 'STRING', values: TEXTS },
] as const;

const SIZES = { nothing: 0, one: 1, few: 4, some: 7, more: 10, most: 16 };

export const TABLES: readonly Table[] = Object.keys(SIZES).map((name) => ({ name: `t_${name}`, columns: COLUMNS }));

export const SCHEMA = COLUMNS.map(({ sql, declared }) => `${sql} ${declared}`).join(', ');

/** The tables change after this many seeds. */
export const SEEDS_PER_DATABASE = 100;

/** The rows of each table, as SQL constants. */
export type Database = ReadonlyMap<string, readonly string[][]>;

export function generateDatabase(random: Random): Database {
  const row = () => COLUMNS.map(({ values }) => (random.percent(22) ? 'NULL' : random.pick<string>(values)));
  return new Map(Object.values(SIZES).map((size, i) => [TABLES[i].name, random.list(size, size, row)]));
}

/** Statements that both engines accept. */
export function setupOf(database: Database): string[] {
  return [...database].flatMap(([name, rows]) => [
    `CREATE TABLE ${name} (${SCHEMA})`,
    ...(rows.length > 0 ? [`INSERT INTO ${name} VALUES ${rows.map((row) => `(${row.join(', ')})`).join(', ')}`] : []),
  ]);
}
