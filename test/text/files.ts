/** Queries over files whose content a test gives inline. */
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Engine } from 'tsql-engine';
import { afterAll } from 'vitest';

const folder = mkdtempSync(join(tmpdir(), 'tsql-text-'));
let files = 0;

export const engine = new Engine({ threads: 0 });

afterAll(async () => {
  await engine.close();
  rmSync(folder, { recursive: true, force: true });
});

export function newPath(extension = 'csv') {
  return join(folder, `${files++}.${extension}`);
}

export function fileOf(content, extension = 'csv') {
  const path = newPath(extension);
  writeFileSync(path, content);
  return path;
}

const quoted = (text) => `'${String(text).replaceAll('\\', '\\\\').replaceAll("'", "\\'")}'`;

const optionList = (options, between) =>
  Object.entries(options).map(([name, value]) => `${name} ${between} ${quoted(value)}`);

export function tableOf(path, options = {}) {
  const reader = path.includes('.json') ? 'read_json' : 'read_csv';
  return `${reader}(${[quoted(path), ...optionList(options, '=>')].join(', ')})`;
}

export async function query(sql, on = engine) {
  const result = await on.sql(sql);
  const schema = result.columns.map(({ name, type }) => `${name} ${type}`).join(', ');
  return { schema, rows: result.toText(), warnings: result.warnings };
}

/** With tsql's defaults. */
export const readCsv = (content, options) => query(`SELECT * FROM ${tableOf(fileOf(content), options)}`);
export const readJson = (content, options) => query(`SELECT * FROM ${tableOf(fileOf(content, 'json'), options)}`);

/** With Spark's defaults. */
export function readAsSpark(format, content, { schema, ...options } = {}) {
  const list = optionList({ path: fileOf(content, format), ...options }, '').join(', ');
  return query(
    `CREATE OR REPLACE TEMP VIEW v ${schema ? `(${schema})` : ''} USING ${format} OPTIONS (${list}); FROM v`,
  );
}

/** Runs `work` with some settings, in an engine of its own. */
export async function withEngine(options, work) {
  const own = new Engine({ threads: 0, ...options });
  try {
    return await work(own);
  } finally {
    await own.close();
  }
}

export const textOf = (path) => readFileSync(path, 'utf8');

/** More rows than the sample holds. */
export const manyRows = (row) => row.repeat(Math.ceil(150_000 / row.length));
