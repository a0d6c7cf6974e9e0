import { createRequire } from 'node:module';
import { Engine } from '../../dist/index.js';

export async function open({ threads, memory, conf, udfs }) {
  const engine = new Engine({ threads, memoryLimit: memory, conf });
  if (udfs) (await import(udfs)).registerUdfs(engine);
  return {
    version: createRequire(import.meta.url)('../../package.json').version,
    view: (name, path) => engine.sql(`CREATE TEMP VIEW ${name} AS SELECT * FROM '${path}'`),
    load: (name, path) => engine.sql(`CREATE TABLE ${name} AS SELECT * FROM '${path}'`),
    register: (name, rows) => engine.register(name, rows),
    rows: async (sql, params) => (await engine.sql(sql, { params })).toRows(),
    store: (name, sql) => engine.sql(`CREATE TABLE ${name} AS ${sql}`),
    drop: (name) => engine.sql(`DROP TABLE ${name}`),
  };
}
