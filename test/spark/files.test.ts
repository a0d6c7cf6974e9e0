/** Paths with a scheme are read and written by the cluster, and others here. */
import { randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { codeOf, failureOf, folderWith, openEngine, rowsOf, tsql } from '../engine/workspace.js';
import { answersTo, expectSameBothWays, openRemote } from './both-ways.js';
import { startRelay } from './relay.js';
import { REMOTE } from './server.js';

const lines = (count, lineAt) => Array.from({ length: count }, (_, i) => `${lineAt(i)}\n`).join('');
/** Only Hadoop writes checksums beside its files. */
const isWrittenBySpark = (folder) => readdirSync(folder).some((name) => name.endsWith('.crc'));

describe('reading on the cluster', () => {
  test.each([
    ['a.csv', 'id;zip;price;day;at;ok;note\n1;007;2.5;2024-02-29;2024-01-01 10:00:00;true;"a;""b""\nc"\n2;8;;;;;""\n'],
    ['no header.tsv', '1\tx\n2\ty\n'],
    ['a.json', '[\n {"id": 1, "z": {"b": 1, "a": [2.5]}},\n {"id": 2, "a": "007"}\n]'],
    ['a.jsonl', '{"id": 1, "b": null}\n{"id": 2, "b": "x"}\n'],
  ])("%s gets tsql's defaults", async (name, content) => {
    const folder = folderWith({ [name]: content });
    await expectSameBothWays((engine) => answersTo(engine, [`FROM 'file://${folder}/${name}' ORDER BY 1`]));
  });

  test("partitions, options, and Spark's defaults", async () => {
    const folder = `file://${folderWith({ 'day=1/a.csv': 'n|s\n1|a\n', 'day=2/a.csv': 'n|s\n2|b\n' })}`;
    await expectSameBothWays((engine) =>
      answersTo(engine, [
        `FROM read_csv('${folder}', sep => '|', schema => 'n INT, s STRING', header => true) ORDER BY n`,
        `SELECT * FROM csv.\`${folder}\` WHERE day = 2 ORDER BY 1`,
      ]),
    );
  });

  test('a missing path, and one outside allowedPaths', async () => {
    const folder = folderWith({ 'in/a.txt': 'x', 'out/a.txt': 'y' });
    const engine = openRemote({ allowedPaths: [join(folder, 'in')] });
    expect(await rowsOf(engine, `FROM text.\`file://${folder}/in\``)).toEqual([['x']]);
    expect(await codeOf(engine, `FROM 'file://${folder}/in/b.parquet'`)).toBe('PATH_NOT_FOUND');
    for (const path of ['out', 'in/../out', 'in/{../out}']) {
      expect(await codeOf(engine, `FROM text.\`file://${folder}/${path}\``)).toBe('PATH_NOT_ALLOWED');
    }
    const write = `INSERT OVERWRITE DIRECTORY 'file://${folder}/out' USING csv SELECT 1`;
    expect(await codeOf(engine, write)).toBe('PATH_NOT_ALLOWED');
  });
});

describe('uploads', () => {
  const large = () => join(folderWith({ 'a.csv': `id,s\n${lines(50_000, (i) => `${i},${'x'.repeat(90)}`)}` }), 'a.csv');

  test('a large file goes in chunks, and only once', async () => {
    const relay = await startRelay();
    const engine = openRemote({ remote: relay.url }).register('t', large());
    expect(await rowsOf(engine, 'SELECT count(*), sum(id) FROM t')).toEqual([[50_000, 1_249_975_000]]);
    const requests = relay.count('AddArtifacts');
    expect(requests).toBeGreaterThan(1);
    expect(await rowsOf(engine, 'SELECT id FROM t ORDER BY id LIMIT 2 OFFSET 40000')).toEqual([[40_000], [40_001]]);
    expect(relay.count('AddArtifacts')).toBe(requests);
  });

  test('past the limit, the error says what to do', async () => {
    const engine = openRemote({ conf: { 'tsql.uploadLimit': '1MB' } }).register('t', large());
    const { code, message } = await failureOf(engine.sql('FROM t'));
    expect([code, message]).toEqual(['LIMIT_EXCEEDED', expect.stringMatching(/With t, .* 1.* MB[^]*s3a:\/\//)]);
  });

  test('a column that is wider than its sample', async () => {
    const path = join(folderWith({ 'a.csv': `n\n${lines(40_000, (i) => 1e6 + i)}late\n` }), 'a.csv');
    expect(await rowsOf(openRemote(), `SELECT max(n), count(*) FROM '${path}'`)).toEqual([['late', 40_001]]);
  });
});

describe('writing', () => {
  const ROWS = `SELECT id, ' a,"b' AS s, TIMESTAMP '2024-01-01 00:00:00.123456' AS at FROM range(3)`;

  test.each(['csv', 'json', 'parquet'])('-o as %s gives the same rows, whoever writes', async (format) => {
    const [folder, engine] = [folderWith(), openEngine()];
    const write = (...args) => tsql(['query', ROWS, '--format', format, '-o', ...args]);
    await write(`${folder}/alone/`);
    expect(await write(`${folder}/here/`, '--remote', REMOTE)).toMatchObject({ status: 0, stderr: '' });
    expect(await write(`file://${folder}/there/`, '--remote', REMOTE)).toMatchObject({ status: 0, stderr: '' });
    expect(['here', 'there'].map((name) => isWrittenBySpark(join(folder, name)))).toEqual([false, true]);
    const read = (name) => rowsOf(engine, `SELECT id, s, timestamp(at) FROM '${folder}/${name}' ORDER BY id`);
    for (const name of ['here', 'there']) expect(await read(name)).toEqual(await read('alone'));
  });

  test('one file can only be written here', async () => {
    const [path, { write }] = [join(folderWith(), 'a.csv'), openRemote().range(2)];
    expect((await failureOf(write.format('csv').saveFile(`file://${path}`))).code).toBe('INVALID_PATH');
    await write.saveFile(path);
    expect(readFileSync(path, 'utf8')).toBe('0\n1\n');
  });

  test('modes', async () => {
    await expectSameBothWays(async (engine) => {
      const folder = `file://${folderWith()}/out`;
      const write = (mode, id) =>
        engine
          .range(id, id + 1)
          .write.mode(mode)
          .parquet(folder);
      await write('error', 1);
      const { code } = await failureOf(write('error', 2));
      await write('ignore', 3);
      await write('append', 4);
      return [code, await rowsOf(engine, `FROM '${folder}' ORDER BY id`)];
    });
  });

  test('a partitioned table with a LOCATION', async () => {
    await expectSameBothWays(async (engine) => {
      const location = `file://${folderWith()}/t`;
      await engine.sql(`
        CREATE TABLE t (n BIGINT, day STRING) USING parquet PARTITIONED BY (day) LOCATION '${location}';
        INSERT INTO t VALUES (1, 'a'), (2, 'b/c'), (3, '');
        SET spark.sql.sources.partitionOverwriteMode=dynamic;
        INSERT OVERWRITE t VALUES (4, 'a')`);
      return answersTo(engine, ['FROM t ORDER BY n', 'TRUNCATE TABLE t', 'FROM t']);
    });
  });

  test("an overwrite of the query's own input is refused, since Spark would delete it first", async () => {
    const [engine, root] = [openRemote(), folderWith({ 'in put/day=1/a.json': '{"n":1}\n' })];
    const [folder, database] = [`file://${root}/in put`, `d${randomUUID().slice(0, 8)}`];
    const overwrite = (path, query) => `INSERT OVERWRITE DIRECTORY '${path}' USING json ${query}`;
    await engine.sql(`CREATE DATABASE ${database}; CREATE TABLE ${database}.t USING json LOCATION '${folder}/day=1'`);
    for (const sql of [
      overwrite(folder, `SELECT n + 1 AS n FROM json.\`${folder}\``),
      overwrite(`file:${root}//in put/day=1/`, `SELECT n FROM '${folder}'`),
      overwrite(folder, `SELECT (SELECT max(n) FROM 'file://${root}/*/*/*.json') AS n`),
      overwrite(folder, `SELECT n FROM ${database}.t`),
    ]) {
      expect(await codeOf(engine, sql), sql).toBe('UNSUPPORTED_OVERWRITE.PATH');
    }
    await engine.sql(`DROP DATABASE ${database} CASCADE`);
    await engine.sql(overwrite(`file://${root}/in`, `SELECT n FROM json.\`${folder}\``));
    expect(await rowsOf(engine, `SELECT n FROM json.\`${folder}\``)).toEqual([[1]]);
  });
});
