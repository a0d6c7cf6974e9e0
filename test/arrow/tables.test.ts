// apache-arrow's objects, as input and as results.
import * as arrow from 'apache-arrow';
import { describe, expect, test } from 'vitest';
import { everyType, expectSameRows, workbench } from '../parquet/support.js';

const { engine, rows, duck, duckFile } = await workbench({ 'tsql.batchRows': '37' });
const source = await duckFile(everyType(300));

const item = (type) => new arrow.Field('item', type, true);
const vector = (type, values) => arrow.vectorFromArray(values, type);
const stored = (type, data) => arrow.makeVector(arrow.makeData({ type, data, length: 1 }));

describe('a registered column', () => {
  const labels = new arrow.Dictionary(new arrow.Utf8(), new arrow.Uint8());
  test.each([
    ['smallint', vector(new arrow.Uint8(), [255, null]), ['255', null]],
    ['decimal(20,0)', vector(new arrow.Uint64(), [2n ** 64n - 1n]), ['18446744073709551615']],
    ['float', vector(new arrow.Float16(), [-1.5, Infinity]), ['-1.5', 'Infinity']],
    ['string', vector(new arrow.LargeUtf8(), ['é', null, '']), ['é', null, '']],
    ['string', vector(new arrow.Utf8View(), ['longer than twelve', null, 'a']), ['longer than twelve', null, 'a']],
    ['string', vector(labels, ['x', null, 'y', 'x']), ['x', null, 'y', 'x']],
    ['string', vector(labels, [null]), [null]],
    ['string', stored(new arrow.TimeMillisecond(), [3_600_500]), ['01:00:00.5']],
    ['binary', vector(new arrow.FixedSizeBinary(2), [Buffer.from('ab')]), ['ab']],
    ['decimal(9,2)', stored(new arrow.Decimal(2, 9, 128), [-5, -1, -1, -1]), ['-0.05']],
    ['date', stored(new arrow.DateMillisecond(), [-86_400_000n]), ['1969-12-31']],
    ['timestamp', stored(new arrow.TimestampSecond('Asia/Tokyo'), [60n]), ['1970-01-01 00:01:00']],
    ['timestamp_ntz', stored(new arrow.TimestampNanosecond(), [-1n]), ['1969-12-31 23:59:59.999999']],
    [
      'interval day to second',
      stored(new arrow.DurationMillisecond(), [1500n]),
      ["INTERVAL '0 00:00:01.5' DAY TO SECOND"],
    ],
    ['array<int>', vector(new arrow.FixedSizeList(2, item(new arrow.Int32())), [[1, 2], null]), ['[1, 2]', null]],
    ['void', vector(new arrow.Null(), [null]), [null]],
  ])('becomes %s', async (type, column, expected) => {
    const result = await engine.register('t', new arrow.Table({ column })).sql('SELECT * FROM t');
    expect(result.columns).toEqual([{ name: 'column', type }]);
    expect(result.toText().flat()).toEqual(expected);
  });
});

test('a result can be registered again: whole, sliced, or one batch of it', async () => {
  const table = (await engine.sql(`SELECT * FROM '${source}'`)).toArrow();
  const expected = await duck(`FROM '${source}'`);
  for (const [data, start, end] of [
    [table, 0, 300],
    [table.slice(13, 251), 13, 251],
    [table.batches[0].slice(3, 20), 3, 20],
  ]) {
    engine.register('t', data);
    expectSameRows(await rows('SELECT * FROM t'), expected.slice(start, end));
  }
});

test("results have Arrow's types and values", async () => {
  const result = await engine.sql(
    `SELECT 1Y AS tiny, 9007199254740993 AS big, 'é' AS text, -0.05 AS amount, DATE '1970-01-02' AS day,
       TIMESTAMP '1970-01-01 00:00:00.000001' AS instant, array(1, NULL) AS list, map('k', true) AS pairs`,
  );
  const table = result.toArrow();
  expect(table.schema.fields.map(({ type }) => String(type))).toEqual([
    'Int8',
    'Int64',
    'Utf8',
    'Decimal[2e+2]',
    'Date32<DAY>',
    'Timestamp<MICROSECOND, UTC>',
    'List<Int32>',
    'Map<{key:Utf8, value:Bool}>',
  ]);
  const { tiny, big, text, amount, day, list, pairs } = table.get(0);
  expect([tiny, big, text, String(amount), day]).toEqual([1, 9007199254740993n, 'é', '-5', 86_400_000]);
  expect([[...list], [...pairs]]).toEqual([[1, null], [['k', true]]]);
  expect(table.getChild('instant').data[0].values[0]).toBe(1n);
});

test('streamed batches own their memory', async () => {
  const batches = [];
  for await (const batch of engine.stream(`SELECT text FROM '${source}'`)) batches.push(batch);
  await engine.sql(`SELECT * FROM '${source}'`);
  expect([...new arrow.Table(batches).getChild('text')]).toEqual((await duck(`SELECT text FROM '${source}'`)).flat());
  expect(batches[0].data.children[0].values.buffer).toBeInstanceOf(ArrayBuffer);
});

test('text that is not UTF-8 is refused', () => {
  const data = arrow.makeData({ type: new arrow.Utf8(), valueOffsets: [0, 1], data: [0xe9], length: 1 });
  expect(() => engine.register('t', new arrow.Table({ name: arrow.makeVector(data) }))).toThrow(/`name`.*UTF-8/);
});
