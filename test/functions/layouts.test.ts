/** A constant pattern may go to a kernel, and one that varies never does. Both must give the same. */
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { suiteEngine } from '../operators/oracle.js';

const PATTERNS = [
  'yyyy-MM-dd HH:mm:ss',
  "yyyy-MM-dd'T'HH:mm:ss.SSSSSS",
  'dd/MM/yyyy',
  'yyyyMMddHHmmss',
  'yyyyMMddHHmmssSSS',
  'ddMMyyyy',
  'MM.yyyy, ss.S',
  'MM-dd',
  'HH:mm',
  'yyyy yyyy',
  '',
];
const MICROS = [
  ...fc.sample(fc.bigInt(-(10n ** 15n), 4n * 10n ** 15n), { seed: 3, numRuns: 150 }),
  ...fc.sample(fc.bigInt(-7n * 10n ** 16n, 26n * 10n ** 16n), { seed: 4, numRuns: 100 }),
  ...[-62167219200000000n, 253402300800000000n, 951782400000000n, 0n].flatMap((edge) => [edge - 1n, edge]),
  null,
];

describe.each(['UTC', '-03:30', 'America/Sao_Paulo'])('in %s', (timeZone) => {
  const engine = suiteEngine({ threads: 0, conf: { 'spark.sql.session.timeZone': timeZone } });

  async function expectSame(table, calls, pattern) {
    const textOf = async (argument) => {
      const sql = `SELECT ${calls.replaceAll('?', argument)} FROM ${table}`;
      return (await engine.sql(sql)).toText();
    };
    const constant = await textOf(`"${pattern}"`);
    expect(constant).toEqual(await textOf('pattern'));
    return constant;
  }

  test.each(PATTERNS)('writing and reading "%s"', async (pattern) => {
    engine.register(
      'moments',
      MICROS.map((micros) => ({ micros, pattern })),
    );
    const calls = 'date_format(timestamp_micros(micros), ?), from_unixtime(micros DIV 1000000, ?)';
    const written = (await expectSame('moments', calls, pattern)).map(([text]) => text);

    const spoil = (text, i) =>
      text && text.slice(0, i % text.length) + '039 t/'[i % 6] + text.slice((i % text.length) + 1);
    const texts = [...written, ...written.map(spoil), ...written.map((text) => text?.slice(1)), `${written[0]} `];
    engine.register(
      'texts',
      texts.map((text) => ({ text, pattern })),
    );
    await expectSame('texts', 'try_to_timestamp(text, ?), try_to_date(text, ?)', pattern);
  });
});
