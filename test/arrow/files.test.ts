// Arrow IPC files and streams.
import { readFileSync, writeFileSync } from 'node:fs';
import * as arrow from 'apache-arrow';
import { expect, test } from 'vitest';
import { everyType, expectSameRows, mutations, outcomeOf, workbench } from '../parquet/support.js';

const { engine, rows, duck, duckFile, newPath, write } = await workbench({ 'tsql.batchRows': '37' });

function saved(bytes) {
  const path = newPath('.arrow');
  writeFileSync(path, bytes);
  return path;
}

test.each(['lz4.arrow', 'zstd.arrow', 'other-layouts.arrows'])("pyarrow's %s", async (name) => {
  const sameTable = await duck("FROM 'test/parquet/files/version-2-pages.parquet'");
  expectSameRows(await rows(`SELECT * FROM 'test/arrow/files/${name}'`), sameTable);
});

test.each([0, 300])('%i rows of every type survive writing and reading', async (count) => {
  const query = `SELECT *, NULL AS void, INTERVAL '-2' YEAR AS years, array(INTERVAL '3 04' DAY TO HOUR) AS hours,
    make_interval(1, 2, 0, 3, 4, 5, 6.000007) AS mixed FROM '${await duckFile(everyType(count))}'`;
  const [before, after] = [await engine.sql(query), await engine.sql(`SELECT * FROM '${await write(query, 'arrow')}'`)];
  expect(after.columns).toEqual(before.columns);
  expectSameRows(after.toText(), before.toText());
});

test.each(['file', 'stream'])('apache-arrow reads our file and writes it again as a %s', async (layout) => {
  const source = await duckFile(everyType(300));
  const table = arrow.tableFromIPC(readFileSync(await write(`SELECT * FROM '${source}'`, 'arrow')));
  expectSameRows(
    await rows(`SELECT * FROM '${saved(arrow.tableToIPC(table, layout))}'`),
    await duck(`FROM '${source}'`),
  );
});

test('a stream may extend a dictionary and replace it', async () => {
  const type = new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8());
  const builder = arrow.makeBuilder({ type, nullValues: [null] });
  const chunk = (...values) => values.reduce((into, value) => into.append(value), builder).flush();
  const chunks = [chunk('a', null), chunk('b', 'a'), arrow.vectorFromArray(['c'], type).data[0]];
  const table = new arrow.Table(chunks.map((s) => new arrow.RecordBatch({ s })));
  expect((await rows(`SELECT * FROM '${saved(arrow.tableToIPC(table))}'`)).flat()).toEqual(['a', null, 'b', 'a', 'c']);
});

test.each(['lz4.arrow', 'other-layouts.arrows'])('a mutated %s gives rows or an error that names it', async (name) => {
  const outcomes = new Set();
  for (const bytes of mutations(readFileSync(`test/arrow/files/${name}`), 80, 29)) {
    outcomes.add(await outcomeOf(engine, saved(bytes)));
  }
  expect([...outcomes]).toEqual(expect.arrayContaining(['rows', 'FAILED_READ_FILE.NO_HINT']));
});

test.each(['zstd.arrow', 'other-layouts.arrows'])('%s cut short is refused', async (name) => {
  const path = saved(readFileSync(`test/arrow/files/${name}`).subarray(0, -20));
  expect(await outcomeOf(engine, path)).toBe('FAILED_READ_FILE.NO_HINT');
});
