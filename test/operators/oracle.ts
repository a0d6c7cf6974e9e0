/** Random tables that DuckDB makes and saves as Parquet, and its answers to queries over them. */
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { Engine } from 'tsql-engine';
import { afterAll, expect, onTestFinished } from 'vitest';
import { folderWith } from '../engine/workspace.js';

/** Small enough that batches, morsels and partitions all have boundaries in a table of a few dozen rows. */
export const TINY = { 'tsql.batchRows': '7', 'tsql.morselBytes': '200', 'tsql.parallelBytes': '0' };
export const SHUFFLED = { 'spark.sql.autoBroadcastJoinThreshold': '-1' };
/** With this much memory, every stored row goes to disk and every table is built in parts. */
export const STARVED = '4KB';

/** One engine for the tests of a suite, because starting its threads takes longer than most of their queries. */
export function suiteEngine(options) {
  const engine = new Engine(options);
  afterAll(() => engine.close());
  return engine;
}

/** Gives DuckDB and `engine` the same tables, and compares their answers. */
export async function openOracle(engine) {
  const folder = folderWith();
  const instance = await DuckDBInstance.create(':memory:', { threads: '1' });
  const connection = await instance.connect();
  onTestFinished(() => [connection, instance].forEach((part) => part.closeSync()));

  async function answer(sql) {
    return (await connection.runAndReadAll(sql)).getRows().map((row) => row.map(canonical).join('|'));
  }

  return {
    /** In `select`, `i` is the row's number and `pick(n, salt)` a seeded number below n. */
    async table(name, rows, select, seed = 0) {
      const path = join(folder, `${name}.parquet`);
      const columns = select.replaceAll(/pick\((\d+), (\d+)\)/g, `(hash(i * 1009 + $2 + ${seed} * 7919) % $1)::INT`);
      await connection.run(`CREATE OR REPLACE TABLE ${name} AS SELECT ${columns} FROM range(${rows}) t(i)`);
      await connection.run(`COPY ${name} TO '${path}' (ROW_GROUP_SIZE 2048)`);
      // Stored anew, the rows are cut into morsels of tsql.morselBytes and not by row groups.
      await engine.sql(`DROP TABLE IF EXISTS ${name}; CREATE TABLE ${name} AS SELECT * FROM '${path}'`);
    },

    /** `theirs` is the same question in DuckDB's spelling. */
    async check(ours, { theirs = ours, ordered = false } = {}) {
      const arrange = (lines) => (ordered ? lines : lines.sort());
      const expected = arrange(await answer(theirs));
      const lines = (await engine.sql(ours)).toText().map((row) => row.map(canonical).join('|'));
      expect(arrange(lines), ours).toEqual(expected);
      return expected.length;
    },
  };
}

/** The engines print numbers differently, and add doubles in different orders. */
function canonical(value) {
  if (value === null) return 'NULL';
  const text = String(value);
  return /^-?\d*\.\d+(E-?\d+)?$|^-?\d+e[-+]\d+$/i.test(text) || (typeof value === 'number' && !Number.isInteger(value))
    ? String(Number(Number(text).toPrecision(10)))
    : text;
}
