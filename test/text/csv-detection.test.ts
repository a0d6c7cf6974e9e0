import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { manyRows, readCsv } from './files.js';

const CLEAN = {
  schema: 'id bigint, name string, price double',
  rows: [
    ['1', 'Zoë', '1234.5'],
    ['2', 'b,c', null],
  ],
};
const PLAIN = 'id,name,price\n1,Zoë,1234.5\n2,"b,c",\n';

describe('files as people save them', () => {
  test.each([
    ['plain', PLAIN],
    ['CRLF', PLAIN.replaceAll('\n', '\r\n')],
    ['CR', PLAIN.replaceAll('\n', '\r')],
    ['no last line end', PLAIN.trimEnd()],
    ['a byte-order mark before a quote', `\ufeff${PLAIN.replace('id', '"id"')}`],
    ['UTF-16', iconv.encode(PLAIN, 'utf16le', { addBOM: true })],
    ['UTF-16 without a mark', iconv.encode(PLAIN, 'utf16be')],
    ['tabs', 'id\tname\tprice\n1\tZoë\t1234.5\n2\tb,c\t\n'],
    ['bars', 'id|name|price\n1|Zoë|1234.5\n2|b,c|\n'],
    ['decimal commas', 'id;name;price\n1;Zoë;1.234,5\n2;b,c;\n'],
    ['thousands commas', 'id,name,price\n1,Zoë,"1,234.5"\n2,"b,c",\n'],
    ['single quotes', "id,name,price\n1,Zoë,1234.5\n2,'b,c',\n"],
    ['quotes round everything', '"id","name","price"\n"1","Zoë","1234.5"\n"2","b,c",""\n'],
    ['a space after each separator', 'id, name, price\n1, Zoë, 1234.5\n2, "b,c", \n'],
    ['a space before each unquoted field', 'id, name, price\n1, Zoë, 1234.5\n2,"b,c", \n'],
    ['spaces round names and numbers', ' id ,name , price\n 1 ,Zoë,1234.5 \n2,"b,c", \n'],
    ['a separator hint', 'sep=:\nid:name:price\n1:Zoë:1234.5\n2:b,c:\n'],
    ['blank lines', `\n${PLAIN.replace('\n2', '\n  \n\n2')}\n\n`],
    ['separators at the ends of all lines', PLAIN.replaceAll('\n', ',\n')],
    ['separators at the ends of some', PLAIN.replace('.5', '.5,,')],
  ])('%s', async (_, content) => {
    expect(await readCsv(content)).toEqual({ ...CLEAN, warnings: [] });
  });

  test.each([
    ['a title', `Export, May\n\n${PLAIN}`, 'skipRows'],
    ['a padded title', `Export May,,\n,,\n${PLAIN}`, 'skipRows'],
    ['comments', `# made by hand\n# a, b\n${PLAIN}`, 'skipRows'],
    ['rows of separators', `${PLAIN},,\n,,\n`, 'skipEmptyRows'],
    ['a code page', iconv.encode(PLAIN, 'cp1252'), 'windows-1252'],
  ])('%s, with a warning', async (_, content, named) => {
    expect(await readCsv(content)).toEqual({ ...CLEAN, warnings: [expect.stringContaining(named)] });
  });

  test.each([
    ['cp1251', 'Нижний Новгород'],
    ['cp932', '東京タワー'],
    ['cp949', '서울특별시'],
    ['gbk', '中华人民共和国'],
  ])('the code page %s', async (encoding, text) => {
    const content = iconv.encode(`id,city\n1,${text}\n`, encoding);
    expect((await readCsv(content)).rows).toEqual([['1', text]]);
    expect(await readCsv(content, { encoding })).toMatchObject({ rows: [['1', text]], warnings: [] });
  });

  test('a code page that shows only past the sample', async () => {
    const { rows, warnings } = await readCsv(iconv.encode(`a,b\n${manyRows('some text,and more\n')}é,x\n`, 'cp1252'));
    expect(rows.at(-1)).toEqual(['é', 'x']);
    expect(warnings).toEqual([expect.stringContaining('encoding')]);
  });

  test('a stray byte in UTF-8 is an error, never U+FFFD', async () => {
    const content = Buffer.concat([Buffer.from('a,b\né,ü\nx,'), Buffer.of(0xe9)]);
    await expect(readCsv(content)).rejects.toMatchObject({ code: 'MALFORMED_CHARACTER_CODING', line: 3, column: 3 });
  });

  test('an empty last line in a file of one column is NULL, with a warning', async () => {
    const warnings = [expect.stringContaining('skipEmptyRows')];
    expect(await readCsv('id\n1\n\n')).toMatchObject({ rows: [['1'], [null]], warnings });
    expect(await readCsv('id\n1\n\n', { skipEmptyRows: true })).toMatchObject({ rows: [['1']], warnings: [] });
  });

  test('a row of totals is kept, with a warning', async () => {
    const { rows, warnings } = await readCsv('k,n\na,1\nb,2\nTotal,3\n');
    expect([rows.length, warnings]).toEqual([3, [expect.stringContaining('totals')]]);
  });
});

describe('headers', () => {
  test.each([
    ['Export May\na;b\n1;2', 'a bigint, b bigint', 1],
    ['p,1\nq,2\n', '_c0 string, _c1 bigint', 2],
    ['1,NA\n2,3\n', '_c0 bigint, _c1 string', 2],
    ['a,b\nx,y\n', 'a string, b string', 1],
    ['a,b\n', 'a string, b string', 0],
    ['country,2023,2024\nCH,5,6\n', 'country string, 2023 bigint, 2024 bigint', 1],
    ['id,ID,,id0\n1,2,3,4\n', 'id bigint, ID1 bigint, _c2 bigint, id0 bigint', 1],
    [',a\n0,x\n', '_c0 bigint, a string', 1],
    ['note\na;b\nc\nd\n', 'note string', 3],
    ['n\n1\n\n2\n', 'n bigint', 3],
    ['Report,,\na,b,c\nx,y,z\n', 'a string, b string, c string', 1],
    ['Sales: x, y, z\nFrom: May\n\na,b\n1,2\n', 'a bigint, b bigint', 1],
    ['a,b\n1,2\n\nc,d\n3,4\n', 'a string, b string', 3],
    ['__proto__,constructor\n1,2\n', '__proto__ bigint, constructor bigint', 1],
  ])('%j', async (content, schema, count) => {
    const result = await readCsv(content);
    expect([result.schema, result.rows.length]).toEqual([schema, count]);
  });

  test('a header narrower than the rows is not taken for a title', async () => {
    await expect(readCsv('a,b\n1,2,3\n4,5,6\n')).rejects.toMatchObject({ line: 2, column: 5 });
    await expect(readCsv('a,b\nx,y,z\np,q,r\nk,l,m\n')).rejects.toMatchObject({ line: 2 });
  });
});

describe('options', () => {
  test.each([
    [{ sep: '||' }, 'a||b\n"x||y"||2\n'],
    [{ sep: '\\t', quote: '' }, 'a\tb\nx||y\t2\n'],
    [{ lineSep: '~', quote: '§', sep: '|' }, 'a|b~§x||y§|2~'],
    [{ comment: '#' }, '#"\na,b\n#"x,\nx||y,2\n'],
    [{ skipRows: 2 }, 'p,q\n1,2\na,b\nx||y,2\n'],
    [{ schema: 'a string, b bigint' }, 'p,q\nx||y, 002\n'],
  ])('%j', async (options, content) => {
    expect(await readCsv(content, options)).toEqual({
      schema: 'a string, b bigint',
      rows: [['x||y', '2']],
      warnings: [],
    });
  });

  test('a field of spaces is no sign of padding', async () => {
    expect((await readCsv('x, ,""\n', { header: false })).rows).toEqual([['x', ' ', '']]);
  });

  test('quotes escaped by backslashes are detected', async () => {
    expect((await readCsv('a,b\n"say \\"x\\", twice",2\n')).rows).toEqual([['say "x", twice', '2']]);
  });

  test.each([{ seperator: ';' }, { header: 'maybe' }, { mode: 'lenient' }, { quote: 'ab' }, { sep: '' }])(
    '%j is refused',
    (options) => expect(readCsv(PLAIN, options)).rejects.toMatchObject({ code: 'INVALID_OPTIONS' }),
  );
});
