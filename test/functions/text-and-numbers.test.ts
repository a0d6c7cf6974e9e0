/** What the recorded cases cannot show: tsql's own limits and refusals, many rows, and several threads. */
import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { Engine } from 'tsql-engine';
import { afterAll, expect, test } from 'vitest';

const engine = new Engine({ threads: 0 });
afterAll(() => engine.close());

test.each([
  "repeat('abc', 2000000000)",
  'space(2147483647)',
  "lpad('a', 2147483647, 'xy')",
  "rpad(x'61', 2147483647)",
  'randstr(2147483647)',
  "replace(space(100000), ' ', space(100000))",
  "regexp_replace(space(100000), ' ', space(100000))",
  "format_string('%2000000000d', 1)",
  'format_number(1, 2000000000)',
  "'a' RLIKE repeat('(', 100000)",
])('%s is too large', async (expression) => {
  await expect(engine.sql(`SELECT ${expression}`)).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
});

test.each([
  String.raw`'a' RLIKE r'\Ga'`,
  String.raw`'a' RLIKE r'\p{InGreek}'`,
  String.raw`'b' RLIKE r'(a)?b\1'`,
  String.raw`'aA' RLIKE r'(?i)(a)\1'`,
  "regexp_extract('ab', '(?:(a)|b)+', 1)",
  "regexp_extract('aa', '(a*)*', 1)",
  "regexp_substr('aa', '(?:|a)+')",
  "format_string('%tY', 1L)",
  'input_file_block_start()',
])('%s is refused, since the answer could differ from Spark', async (expression) => {
  await expect(engine.sql(`SELECT ${expression}`)).rejects.toMatchObject({ code: 'NOT_IMPLEMENTED' });
});

test('the search kernels agree with JavaScript', async () => {
  const text = (maxLength) => fc.string({ unit: fc.constantFrom('a', 'b', ',', 'é', '😀'), maxLength, size: 'max' });
  const row = fc.record({
    s: text(50),
    needle: text(2).filter(Boolean),
    other: text(15),
    n: fc.constantFrom(-3, -1, 1, 2, 5),
  });
  const rows = fc.sample(row, { seed: 7, numRuns: 3000 });
  engine.register('texts', rows);
  const result = await engine.sql(
    'SELECT instr(s, needle), replace(s, needle, other), split_part(s, needle, n) FROM texts',
  );
  expect(result.toRows()).toEqual(
    rows.map(({ s, needle, other, n }) => [
      s.includes(needle) ? Array.from(s.split(needle)[0]).length + 1 : 0,
      s.replaceAll(needle, other),
      s.split(needle).at(n > 0 ? n - 1 : n) ?? '',
    ]),
  );
});

test('the kernels that split, pad, reverse and digest agree with JavaScript', async () => {
  const of = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 40, size: 'max' });
  const ofEveryLength = Array.from({ length: 200 }, (_, length) => 'ab.'.repeat(67).slice(0, length));
  const texts = [
    ...ofEveryLength,
    ...fc.sample(fc.option(of('a', ' ', ',', '.', 'é', '😀')), { seed: 7, numRuns: 1500 }),
  ];
  const padded = (s, width, pad) => (s.length >= width ? s.slice(0, width) : pad(s, Array(width - s.length))).join('');
  const cases = {
    "split(s, ',')": (s) => s.join('').split(','),
    "split(s, 'aa', 0)": (s) => s.join('').split('aa'),
    "split(s, r'\\.é')": (s) => s.join('').split('.é'),
    "size(split(s, '.'))": (s) => s.length + 1,
    "lpad(s, 30, '0')": (s) => padded(s, 30, (all, gap) => [...gap.fill('0'), ...all]),
    'rpad(s, 11)': (s) => padded(s, 11, (all, gap) => [...all, ...gap.fill(' ')]),
    "rpad(s, 70, 'é')": (s) => padded(s, 70, (all, gap) => [...all, ...gap.fill('é')]),
    'lpad(s, 0)': () => '',
    'right(s, 13)': (s) => s.slice(-13).join(''),
    'right(s, 0)': () => '',
    "trim('😀a ', s)": (s) => s.join('').replace(/^[😀a ]+|[😀a ]+$/gu, ''),
    "translate(s, 'a😀.', '😀b')": (s) => s.map((it) => ({ a: '😀', '😀': 'b', '.': '' })[it] ?? it).join(''),
    'reverse(s)': (s) => s.toReversed().join(''),
    'md5(s)': (s) => createHash('md5').update(s.join('')).digest('hex'),
  };
  engine.register(
    'texts',
    texts.map((s) => ({ s })),
  );
  expect((await engine.sql(`SELECT ${Object.keys(cases)} FROM texts`)).toRows()).toEqual(
    texts.map((s) => Object.values(cases).map((compute) => (s === null ? null : compute(Array.from(s))))),
  );
});

test('a batch of ASCII strings goes through a function on values as each string alone would', async () => {
  const texts = fc.sample(fc.option(fc.string({ maxLength: 40, size: 'max' })), { seed: 9, numRuns: 500 });
  engine.register(
    'texts',
    texts.map((s) => ({ s })),
  );
  expect((await engine.sql('SELECT repeat(s, 2) FROM texts')).toRows()).toEqual(texts.map((s) => [s && s + s]));
});

test.each(['$.a', '$.a.b', '$.é'])(
  '%s finds the same as a constant, which a kernel follows, as in a column',
  async (path) => {
    const key = fc.constantFrom('"a"', '"b"', '"é"', '"ab"', '"\\u0061"', "'a'");
    const scalar = fc.constantFrom(
      ...'null true false 0 -0 -12 007 1.50 1e2 "" "é" "a\\nb" "long-enough-to-lie-elsewhere" nul'.split(' '),
    );
    const { object } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 3 },
        scalar,
        tie('object'),
        tie('value').map((it) => `[${it}]`),
      ),
      object: fc
        .array(fc.tuple(key, tie('value')), { maxLength: 3 })
        .map((all) => `{${all.map((it) => it.join(' :\n'))} }`),
    }));
    const whole = fc.sample(object, { seed: 2, numRuns: 3000 });
    const texts = [
      ...whole,
      ...whole.map((text, i) => [text.slice(0, i % text.length), `${text}x`, `[${text}]`, null][i % 4]),
    ];
    engine.register(
      'texts',
      texts.map((s) => ({ s, path })),
    );
    const rows = (
      await engine.sql(`SELECT get_json_object(s, '${path}'), get_json_object(s, path) FROM texts`)
    ).toRows();
    expect(rows.filter(([found]) => found !== null).length).toBeGreaterThan(20);
    expect(rows.map(([found]) => found)).toEqual(rows.map(([, found]) => found));
  },
);

test.each(['DECIMAL(9, 2)', 'DECIMAL(30, 2)'])('floor and ceil of %s agree with JavaScript', async (type) => {
  const result = await engine.sql(`SELECT id, int(floor(d)), int(ceil(d))
    FROM (SELECT id, CAST(id * 0.01 AS ${type}) AS d FROM range(-300, 300))`);
  const rows = result.toRows();
  expect(rows).toHaveLength(600);
  expect(rows).toEqual(rows.map(([id]) => [id, Math.floor(id / 100), Math.ceil(id / 100) + 0]));
});

test('threads do not repeat ids or seeded random values', async () => {
  const threaded = new Engine({ threads: 2, conf: { 'tsql.parallelBytes': '0', 'tsql.morselBytes': '4k' } });
  const result = await threaded
    .sql(
      `SELECT count(DISTINCT n), count(DISTINCT r), count(DISTINCT u)
       FROM (SELECT monotonically_increasing_id() n, rand(1) r, uuid(1) u FROM range(20000))`,
    )
    .finally(() => threaded.close());
  expect(result.toRows()).toEqual([[20000, 20000, 20000]]);
});
