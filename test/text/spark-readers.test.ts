// The expected answers are those of Spark 4.1.
import { describe, expect, test } from 'vitest';
import { fileOf, query, readAsSpark } from './files.js';

describe('CSV', () => {
  test('has no header, no types, and its own way with quotes', async () => {
    const lines = ['a,b', '"x""y","p\\"q"', '"a"b, "e"', '"open,1', '"",', '', '  ', '1', '1,2,3', '"a" ,"c\\d"'];
    expect(await query(`FROM csv.\`${fileOf(lines.join('\n'))}\``)).toMatchObject({
      schema: '_c0 string, _c1 string',
      rows: [
        ['a', 'b'],
        ['"x""y"', 'p"q'],
        ['"a"b', ' "e"'],
        ['open,1', null],
        [null, null],
        ['1', null],
        ['1', '2'],
        ['a', 'c\\d'],
      ],
    });
  });

  test.each([
    ['1\n007', 'int'],
    ['3000000000\n1', 'bigint'],
    ['12345678901234567890\n1', 'decimal(20,0)'],
    [' 1\n2', 'double'],
    ['NaN\nInf', 'double'],
    ['2024-01-02', 'date'],
    ['2024-01-02 03:04:05\n2024-01-03', 'timestamp'],
    ['TRUE\nfalse', 'boolean'],
    ['1\ntrue', 'string'],
  ])('inferSchema makes %j %s', async (content, type) => {
    expect((await readAsSpark('csv', content, { inferSchema: true })).schema).toBe(`_c0 ${type}`);
  });

  test('numbers the names that repeat', async () => {
    const { schema } = await readAsSpark('csv', 'a,A,,b\n1,2,3,4', { header: true });
    expect(schema).toBe('a0 string, A1 string, _c2 string, b string');
  });

  test('keeps malformed rows in the corrupt-record column', async () => {
    const schema = 'a int, _corrupt_record string, b string';
    expect((await readAsSpark('csv', '1,x\nz,"y"\n3\n4,y,z\n 5,k', { schema })).rows).toEqual([
      ['1', null, 'x'],
      [null, 'z,"y"', 'y'],
      ['3', '3', null],
      ['4', '4,y,z', 'y'],
      [null, ' 5,k', 'k'],
    ]);
  });

  test.each([
    [{ multiLine: true, escape: '"' }, '"a\n""b""",c', ['a\n"b"', 'c']],
    [{ multiLine: true }, '"a\n\\"b",c', ['a\n"b', 'c']],
    [{ comment: '#', sep: '\\t' }, '#x\na\tb', ['a', 'b']],
    [{ nullValue: 'NA' }, 'NA,"",', [null, '', null]],
    [{ emptyValue: 'E' }, '"",a', ['E', 'a']],
    [{ ignoreLeadingWhiteSpace: true, ignoreTrailingWhiteSpace: true }, ' a , "b,c"', ['a', 'b,c']],
    [
      { schema: 't timestamp', timestampFormat: 'dd/MM/yyyy HH', timeZone: '+01:00' },
      '02/01/2024 05',
      ['2024-01-02 04:00:00'],
    ],
    [{ schema: 'd decimal(5,1), f float' }, '"1,234.55",1.1', ['1234.6', '1.1']],
  ])('%j', async (options, content, row) => {
    expect((await readAsSpark('csv', content, options)).rows).toEqual([row]);
  });

  test('warns of an unknown option', async () => {
    expect((await readAsSpark('csv', 'a', { heder: true })).warnings).toEqual([expect.stringContaining('heder')]);
  });
});

describe('JSON', () => {
  test('sorts fields, drops empty structs and keeps what is corrupt', async () => {
    const content = `{"b":1,"a":{"z":[],"y":null},"e":{}}\n[{"b":2},{"b":3}]\nnope\n{'b':4} ignored`;
    expect(await readAsSpark('json', content)).toMatchObject({
      schema: '_corrupt_record string, a struct<y:string,z:array<string>>, b bigint',
      rows: [
        [null, '{null, []}', '1'],
        [null, null, '2'],
        [null, null, '3'],
        ['nope', null, null],
        [null, null, '4'],
      ],
    });
  });

  test('converts to a schema', async () => {
    const schema = 'i int, d double, s string, t timestamp, c decimal(5,2), m map<string,int>';
    const content = '{"i":"1","d":"NaN","s":1.50,"t":1,"c":"1.255","m":{"k":2},"other":0}';
    const row = [null, 'NaN', '1.50', '1970-01-01 00:00:01', '1.26', '{k -> 2}'];
    expect((await readAsSpark('json', content, { schema })).rows).toEqual([row]);
  });

  test.each([
    [{ multiLine: true }, '[\n{"a":1}\n]', 'a bigint'],
    [{ primitivesAsString: true }, '{"a":1}', 'a string'],
    [{ prefersDecimal: true }, '{"a":1.25}', 'a decimal(3,2)'],
    [{ dropFieldIfAllNull: true }, '{"a":1,"b":null,"c":[]}', 'a bigint'],
    [{ allowComments: true, allowUnquotedFieldNames: true }, '{a:/* x */1}', 'a bigint'],
  ])('%j', async (options, content, schema) =>
    expect((await readAsSpark('json', content, options)).schema).toBe(schema),
  );
});

describe('text', () => {
  test.each([
    [{}, ['a,"b', '', 'c|d']],
    [{ lineSep: '|' }, ['a,"b\r\n\nc', 'd\n']],
    [{ wholetext: true }, ['a,"b\r\n\nc|d\n']],
  ])('%j', async (options, lines) => {
    const { schema, rows } = await readAsSpark('text', 'a,"b\r\n\nc|d\n', options);
    expect([schema, rows.flat()]).toEqual(['value string', lines]);
  });
});
