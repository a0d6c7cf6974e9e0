import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { failureOf, filesIn, folderWith, openEngine } from '../engine/workspace.js';

async function printedBy(action) {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  await action();
  return log.mock.lastCall[0];
}

test("a reader has Spark's defaults", async () => {
  const engine = openEngine({ threads: 0 });
  const file = join(folderWith({ 'a.csv': 'id\tname\n1\tAnn\n' }), 'a.csv');
  const tabbed = () => engine.read.option('sep', '\t');
  const recordsOf = async (frame) => (await frame.collect()).toArray();
  expect(await recordsOf(tabbed().csv(file).offset(1))).toEqual([{ _c0: '1', _c1: 'Ann' }]);
  expect(await recordsOf(tabbed().options({ header: true, inferSchema: true }).csv(file))).toEqual([
    { id: 1, name: 'Ann' },
  ]);
  expect(
    await recordsOf(tabbed().format('csv').option('header', true).schema('n DOUBLE, s STRING').load([file])),
  ).toEqual([{ n: 1, s: 'Ann' }]);
  expect(await recordsOf(engine.read.text(file).limit(1))).toEqual([{ value: 'id\tname' }]);
});

test.each(['csv', 'json', 'parquet'])('writing %s, in each mode', async (format) => {
  const engine = openEngine({ threads: 0 });
  const out = join(folderWith(), 'out');
  const rows = engine.range(4).selectExpr('id', 'id % 2 AS odd');
  const countAfter = async (writer) => {
    await writer.partitionBy('odd')[format](out);
    return engine.read[format](out).count();
  };
  expect(await countAfter(rows.write)).toBe(4);
  expect(filesIn(out)).toEqual(['_SUCCESS', `odd=0/part.${format}`, `odd=1/part.${format}`]);
  expect((await failureOf(countAfter(rows.write))).code).toBe('PATH_ALREADY_EXISTS');
  expect(await countAfter(rows.write.mode('append'))).toBe(8);
  expect(await countAfter(rows.write.mode('ignore'))).toBe(8);
  expect(await countAfter(rows.limit(1).write.mode('overwrite').option('partitionOverwriteMode', 'dynamic'))).toBe(5);
  expect(await countAfter(rows.limit(1).write.mode('overwrite'))).toBe(1);
});

test('saveFile writes one file, and allowedPaths holds for readers and writers', async () => {
  const [inside, outside] = [folderWith(), folderWith({ 'a.csv': '1\n' })];
  const engine = openEngine({ threads: 0, allowedPaths: [inside] });
  await engine.range(2).write.format('csv').option('header', true).saveFile(join(inside, 'ids.csv'));
  expect(readFileSync(join(inside, 'ids.csv'), 'utf8')).toBe('id\n0\n1\n');
  expect((await failureOf(engine.read.csv(outside).count())).code).toBe('PATH_NOT_ALLOWED');
  expect((await failureOf(engine.range(1).write.csv(join(outside, 'b')))).code).toBe('PATH_NOT_ALLOWED');
});

test('show', async () => {
  const frame = openEngine({ threads: 0 }).frame("FROM VALUES (1, 'abcdefgh'), (NULL, 'z') t(id, s)");
  expect(await printedBy(() => frame.show(1, 5))).toBe(
    '+---+-----+\n| id|    s|\n+---+-----+\n|  1|ab...|\n+---+-----+\nonly showing top 1 row',
  );
  expect(await printedBy(() => frame.show(2, false))).toBe(
    '+----+--------+\n|id  |s       |\n+----+--------+\n|1   |abcdefgh|\n|NULL|z       |\n+----+--------+\n',
  );
});

test('printSchema and explain', async () => {
  const frame = openEngine({ threads: 0 }).createDataFrame(
    [],
    '`a\tz` BIGINT, b ARRAY<STRUCT<c: DECIMAL(9,2)>>, m MAP<STRING, INT>',
  );
  expect((await printedBy(() => frame.printSchema())).split('\n')).toEqual([
    'root',
    ' |-- a\\tz: long (nullable = true)',
    ' |-- b: array (nullable = true)',
    ' |    |-- element: struct (containsNull = true)',
    ' |    |    |-- c: decimal(9,2) (nullable = true)',
    ' |-- m: map (nullable = true)',
    ' |    |-- key: string',
    ' |    |-- value: integer (valueContainsNull = true)',
    '',
  ]);
  expect(await printedBy(() => frame.explain())).toMatch(/^== Physical Plan ==\nStage/);
});
