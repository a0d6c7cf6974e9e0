import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fileOf, query, readCsv, readJson, tableOf, withEngine } from './files.js';

/** Leaves nothing to detection. */
const AS_TEXT = {
  sep: ',',
  quote: '"',
  escape: '"',
  ignoreLeadingWhiteSpace: false,
  header: false,
  inferSchema: false,
  skipEmptyRows: false,
};

function inMorsels(bytes, sql, threads = 0) {
  const conf = { 'tsql.morselBytes': String(bytes), 'tsql.batchRows': '3', 'tsql.parallelBytes': '0' };
  return withEngine({ threads, conf }, async (engine) => (await query(sql, engine)).rows);
}

const text = (characters) => fc.string({ unit: fc.constantFrom(...characters), maxLength: 40, size: 'medium' });
const field = fc.oneof(
  text('ab é'),
  text('ab"').map((rest) => `x${rest}`),
  text('a,"\n\ré').map((value) => `"${value.replaceAll('"', '""')}"`),
);
const line = fc
  .tuple(field, field, field, fc.constantFrom('\n', '\r\n', '\r'))
  .map(([a, b, c, end]) => `${a},${b},${c}${end}`);
const csv = fc.array(line, { minLength: 1, maxLength: 12 }).map((lines) => lines.join(''));

const reference = (content) =>
  parse(content, {
    relax_quotes: true,
    record_delimiter: ['\r\n', '\n', '\r'],
    cast: (value, { quoting }) => (value === '' && !quoting ? null : value),
  });

describe('morsel boundaries', () => {
  test('agree with csv-parse wherever they fall', async () => {
    const agrees = async (content, bytes) => {
      expect(await inMorsels(bytes, `FROM ${tableOf(fileOf(content), AS_TEXT)}`)).toEqual(reference(content));
    };
    await fc.assert(fc.asyncProperty(csv, fc.constantFrom(1, 2, 7, 63, 64, 200, 1e6), agrees), {
      seed: 1,
      numRuns: 120,
    });
  });

  test.each([
    ['csv', 'k,s\n1,"a\n""b"""', [['1', 'a\n"b"']]],
    [
      'csv',
      'k,s\r\n1,"\r\n2,x\r\n"\r\n3,5"\r\n',
      [
        ['1', '\r\n2,x\r\n'],
        ['3', '5"'],
      ],
    ],
    ['jsonl', '{"s":"a\\n"}\r\n\r\n{"s":"}"}', [['a\n'], ['}']]],
    ['json', '[{"s":"},{\\""} ,\n {"s":"\\\\"}\n]\n', [['},{"'], ['\\']]],
    ['json', '{\n"s":"{"\n}\n{\n"s":"b"\n}', [['{'], ['b']]],
  ])('at every byte of the %s %j', async (extension, content, rows) => {
    const path = fileOf(content, extension);
    for (let bytes = 1; bytes <= content.length; bytes++)
      expect(await inMorsels(bytes, `FROM '${path}'`)).toEqual(rows);
  });

  test.each([
    ['ordinary rows', fc.sample(line, { seed: 4, numRuns: 400 }).join('')],
    ['rows that also make sense with inside and outside swapped', '",\n,",",\n,"\n'.repeat(1000)],
    ['fields that hold whole tables', `1,"${'a,b\n'.repeat(700)}"\n2,x\n`.repeat(5)],
    ['a rare quote', `${'1,x\n'.repeat(900)}2,"y\nz"\n`.repeat(4)],
  ])('are found from the last quote in %s', async (_, content) => {
    const sql = `FROM ${tableOf(fileOf(content), AS_TEXT)}`;
    for (const bytes of [1100, 1501, 3003]) {
      const conf = { 'tsql.morselBytes': String(bytes) };
      const { rows } = await withEngine({ threads: 0, conf }, (engine) => query(sql, engine));
      expect(rows).toEqual(reference(content));
    }
  });

  test('hold on threads', async () => {
    const content = fc.sample(line, { seed: 2, numRuns: 2000 }).join('');
    expect(await inMorsels(997, `FROM ${tableOf(fileOf(content), AS_TEXT)}`, 2)).toEqual(reference(content));
  });

  test('do not disturb the place of an error', async () => {
    const path = fileOf(`a,b\r\n${'"x\r\ny",1\r\n'.repeat(3000)}é,2,3\r\n${'x,1\r\n'.repeat(500)}`);
    const place = { code: 'MALFORMED_RECORD_IN_PARSING', file: path, line: 6002, column: 5 };
    await expect(inMorsels(1000, `SELECT count(*) FROM '${path}'`, 2)).rejects.toMatchObject(place);
  });
});

describe('malformed rows', () => {
  const content = 'a,b\n1,x\n2\nz,y\n4,y,extra\n';
  const schema = 'a int, b string';

  test.each([
    ['a,b\n1,x\n2\n', 3, 2],
    ['a,b\n1,"x\n2,y\n', 2, 3],
    ['a,b\n1,"x"y\n', 2, 5],
  ])('%j fails at its place', (bad, line, column) => expect(readCsv(bad)).rejects.toMatchObject({ line, column }));

  test('a value that the schema cannot hold names its column', async () => {
    const message = expect.stringContaining("`b` is tinyint, which cannot hold '128'");
    const failure = readCsv('a,b\n1,-128\n2,128\n', { schema: 'a int, b tinyint' });
    await expect(failure).rejects.toMatchObject({ message, line: 3, column: 3 });
  });

  test.each([
    ['DROPMALFORMED', [['1', 'x']]],
    [
      'PERMISSIVE',
      [
        ['1', 'x'],
        ['2', null],
        [null, 'y'],
        ['4', 'y'],
      ],
    ],
  ])('%s counts them in a warning', async (mode, rows) => {
    expect(await readCsv(content, { schema, mode })).toMatchObject({
      rows,
      warnings: [expect.stringMatching(/Rows affected: 3\./)],
    });
  });
});

describe('limits', () => {
  const exceeded = { code: 'LIMIT_EXCEEDED' };
  test('columns', () => expect(readCsv('a,'.repeat(30_000))).rejects.toMatchObject(exceeded));
  test('depth', () => expect(readJson(`{"a":${'['.repeat(100_000)}`)).rejects.toMatchObject(exceeded));
  test('row length', () => expect(readCsv(`a,b\n1,"${'x'.repeat(70 * 2 ** 20)}`)).rejects.toMatchObject(exceeded));

  test('long rows and wide tables are ordinary', async () => {
    expect((await readCsv(`a,b\n1,"${'x\n'.repeat(2 ** 20)}"\n`)).rows[0][1]).toHaveLength(2 ** 21);
    const numbers = Array.from({ length: 2000 }, (_, i) => String(i));
    expect((await readCsv(`${numbers.map((n) => `c${n}`)}\n${numbers}\n`)).rows).toEqual([numbers]);
  });
});

describe('a mutated file gives rows or an error of ours', () => {
  const samples = {
    csv: 'id,name,price,day\r\n1,"Zoë ""Z""",1.5,2024-01-02\r\n2,"b,\nc",-3e2,2024-03-04\r\n3,,,\r\n',
    jsonl: '{"id":1,"s":"é\\n\\u00e9","t":[{"n":1.5}],"b":true}\n{"id":null,"s":"x","t":[],"b":false}\n',
    json: '[{"id":1,"t":{"n":[1,2]}},\n {"id":2,"s":"]}"}]',
  };
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('",\n\r\\{}[]:0-.e')));
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(2), fc.array(byte, { maxLength: 2 })), {
    minLength: 1,
    maxLength: 4,
  });
  const modes = fc.constantFrom('FAILFAST', 'PERMISSIVE', 'DROPMALFORMED');

  test.each(Object.entries(samples))('%s', async (extension, sample) => {
    async function survives(changes, mode) {
      const bytes = [...Buffer.from(sample)];
      for (const [at, removed, added] of changes) bytes.splice(at % bytes.length, removed, ...added);
      const sql = `FROM ${tableOf(fileOf(Buffer.from(bytes), extension), { mode })}`;
      const outcome = (size) =>
        inMorsels(size, sql).catch((error) => {
          expect(error).toMatchObject({ name: 'TsqlError', code: expect.not.stringMatching(/INTERNAL|WIDENED/) });
          return 'error';
        });
      expect(await outcome(5)).toEqual(await outcome(1e6));
    }
    await fc.assert(fc.asyncProperty(edits, modes, survives), { seed: 3, numRuns: 80 });
  });
});
