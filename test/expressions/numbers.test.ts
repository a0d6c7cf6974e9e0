/** Arithmetic, comparisons and casts of numbers, against BigInt and JS numbers. */
import fc from 'fast-check';
import { describe, test } from 'vitest';
import { check, expectEverywhere, openEngine, rowsOf, strict } from './harness.js';

const ansi = openEngine();
const legacy = openEngine({ 'spark.sql.ansi.enabled': 'false' });

const abs = (value) => (value < 0n ? -value : value);
const ten = (exponent) => 10n ** BigInt(exponent);
const halfUp = (a, b) => ((2n * abs(a) + abs(b)) / (2n * abs(b))) * (a < 0n === b < 0n ? 1n : -1n);

function integers(bits) {
  const limit = 1n << BigInt(bits - 1);
  const nearPowers = fc.tuple(fc.nat(bits - 1), fc.bigInt(-2n, 2n), fc.constantFrom(1n, -1n));
  return fc
    .oneof(
      fc.bigInt(-limit, limit - 1n),
      fc.bigInt(-3n, 3n),
      nearPowers.map(([power, by, sign]) => sign * (1n << BigInt(power)) + by),
    )
    .map((value) => String(BigInt.asIntN(bits, value)));
}

describe.each([
  ['tinyint', 8],
  ['smallint', 16],
  ['int', 32],
  ['bigint', 64],
])('%s', (type, bits) => {
  // Kernels skip their checks in a batch of small numbers, so some tables lie just on each side of that.
  const tables = fc
    .constantFrom(bits, bits - 1, bits - 2, bits / 2, bits / 2 + 1)
    .chain((size) => rowsOf(integers(size), integers(size)));
  const run = (engine, expression, compute) =>
    check(
      tables,
      (rows) =>
        expectEverywhere(engine, {
          types: [type, type],
          rows,
          expression,
          expected: strict((a, b) => compute(BigInt(a), BigInt(b))),
        }),
      2,
    );
  const wrap = (value) => BigInt.asIntN(bits, value);
  const checked = (value) => (wrap(value) === value ? value : null);

  test.each([
    ['a + b', 'try_add(a, b)', (a, b) => a + b],
    ['a - b', 'try_subtract(a, b)', (a, b) => a - b],
    ['a * b', 'try_multiply(a, b)', (a, b) => a * b],
  ])('%s', async (wrapping, checking, compute) => {
    await run(legacy, wrapping, (a, b) => wrap(compute(a, b)));
    await run(ansi, checking, (a, b) => checked(compute(a, b)));
  });

  test('greatest and least pass over NULLs', () => {
    const sorted = (...values) =>
      values.filter((value) => value !== null).sort((a, b) => Number(BigInt(a) - BigInt(b)));
    const expected = (...row) => (sorted(...row).length > 0 ? `${sorted(...row)[0]} ${sorted(...row).at(-1)}` : null);
    const expression = "least(a, b) || ' ' || greatest(a, NULL, b)";
    return check(tables, (rows) => expectEverywhere(ansi, { types: [type, type], rows, expression, expected }), 3);
  });

  test.each([
    ['a % b', (a, b) => (b ? a % b : null)],
    ['a div b', (a, b) => (b ? BigInt.asIntN(64, a / b) : null)],
    ['pmod(a, b)', (a, b) => (b ? (a % b < 0n ? ((a % b) + b) % b : a % b) : null)],
    ['pmod(a, 7) + b * 0', (a) => ((a % 7n) + 7n) % 7n],
    ['abs(a) + -b', (a, b) => wrap(abs(a) - b)],
    ['concat(a < b, a <= b, a = b, a >= b, a > b)', (a, b) => [a < b, a <= b, a === b, a >= b, a > b].join('')],
    ['tinyint(a) + int(b)', (a, b) => BigInt.asIntN(32, BigInt.asIntN(8, a) + b)],
    ['(a IN (-1, 0, 2, 127)) = (b > 0)', (a, b) => [-1n, 0n, 2n, 127n].includes(a) === b > 0n],
  ])('%s', (expression, compute) => run(legacy, expression, compute));
});

describe('decimal', () => {
  const decimalTypes = fc.integer({ min: 1, max: 38 }).chain((p) => fc.record({ p: fc.constant(p), s: fc.nat(p) }));
  const nameOf = ({ p, s }) => `decimal(${p},${s})`;
  const print = (unscaled, s) => {
    const digits = String(abs(unscaled)).padStart(s + 1, '0');
    return (unscaled < 0n ? '-' : '') + (s ? `${digits.slice(0, -s)}.${digits.slice(-s)}` : digits);
  };
  /** `most` keeps some tables wholly within 64 bits. */
  const values = ({ p, s }, most) =>
    fc
      .nat(Math.min(p, most))
      .chain((digits) =>
        fc.oneof(fc.bigInt(1n - ten(digits), ten(digits) - 1n), fc.constantFrom(ten(digits) - 1n, ten(digits) / 2n)),
      )
      .map((unscaled) => print(unscaled, s));
  const tables = fc
    .tuple(decimalTypes, decimalTypes, fc.constantFrom(6, 18, 38))
    .chain(([x, y, most]) => fc.tuple(fc.constant(x), fc.constant(y), rowsOf(values(x, most), values(y, most))));

  const adjusted = (whole, s) =>
    whole + s <= 38 ? { p: whole + s, s } : { p: 38, s: Math.max(38 - whole, Math.min(s, 6)) };
  const sumType = (x, y) => adjusted(Math.max(x.p - x.s, y.p - y.s) + 1, Math.max(x.s, y.s));
  /** The fraction `top / bottom` as a decimal type. */
  const fit = (top, bottom, { p, s }) => {
    const unscaled = bottom === 0n ? ten(p) : halfUp(top * ten(s), bottom);
    return abs(unscaled) < ten(p) ? print(unscaled, s) : null;
  };
  const ONE = ten(38);

  // Operands arrive as multiples of 10^-38.
  test.each(
    [
      [() => 'try_add(a, b)', (a, b, x, y) => fit(a + b, ONE, sumType(x, y))],
      [() => 'try_subtract(a, b)', (a, b, x, y) => fit(a - b, ONE, sumType(x, y))],
      [
        () => 'try_multiply(a, b)',
        (a, b, x, y) => fit(a * b, ONE * ONE, adjusted(x.p - x.s + y.p - y.s + 1, x.s + y.s)),
      ],
      [() => 'try_divide(a, b)', (a, b, x, y) => fit(a, b, adjusted(x.p - x.s + y.s, Math.max(6, x.s + y.p + 1)))],
      [(y) => `if(isnull(b), NULL, try_cast(a AS ${nameOf(y)}))`, (a, b, x, y) => fit(a, ONE, y)],
      [() => 'if(b > 0, -a, if(b <= 0, abs(a), NULL))', (a, b, x) => fit(b > 0n ? -a : abs(a), ONE, x)],
      [
        () => 'if(isnull(b), NULL, try_cast(a AS int))',
        (a) => (BigInt.asIntN(32, a / ONE) === a / ONE ? a / ONE : null),
      ],
      [() => 'if(isnull(b), NULL, string(round(a)))', (a) => halfUp(a, ONE)],
    ].map(([expression, compute]) => [expression({ p: 'p', s: 's' }), expression, compute]),
  )('%s', (_, expression, compute) =>
    check(
      tables,
      ([x, y, rows]) => {
        const read = (text, { s }) => BigInt(text.replace('.', '')) * ten(38 - s);
        const expected = strict((a, b) => compute(read(a, x), read(b, y), x, y));
        return expectEverywhere(ansi, { types: [nameOf(x), nameOf(y)], rows, expression: expression(y), expected });
      },
      12,
    ),
  );
});

describe.each([
  ['double', Number],
  ['float', Math.fround],
])('%s', (type, round) => {
  const numbers = fc.oneof(
    fc.constantFrom('NaN', 'Infinity', '-Infinity', '0.0', '-0.0'),
    fc.integer({ min: -9999, max: 9999 }).map((n) => String(n / 1000)),
    fc.double().map(String),
  );
  const read = (text) => round(Number(text));
  const order = (a, b) => (a < b ? -1 : a > b ? 1 : Number(Number.isNaN(a)) - Number(Number.isNaN(b)));
  const run = (expression, expected) =>
    check(
      rowsOf(numbers, numbers),
      (rows) => expectEverywhere(legacy, { types: [type, type], rows, expression, expected }),
      3,
    );

  test('NaN is the largest number, and the zeros are equal', () =>
    run(
      'concat(a < b, a = b, a <= b)',
      strict((a, b) => [order(read(a), read(b))].map((o) => `${o < 0}${o === 0}${o <= 0}`)),
    ));

  test('<=>', () =>
    run('a <=> b', (a, b) => String(a === null || b === null ? a === b : order(read(a), read(b)) === 0)));

  test('arithmetic', () =>
    run(
      'a * b - a > a / b',
      strict((a, b) =>
        read(b) === 0 ? null : order(round(round(read(a) * read(b)) - read(a)), read(a) / read(b)) > 0,
      ),
    ));

  test('printing keeps the value', () => run(`${type}(string(a)) <=> a`, () => 'true'));
});

test('a double rounds as the digits that it prints as', () =>
  check(
    rowsOf(fc.bigInt(-(10n ** 9n), 10n ** 9n).map((n) => `${n * 5n}e-3`)),
    (rows) =>
      expectEverywhere(ansi, {
        types: ['double'],
        rows,
        expression:
          'concat(bigint(cast(a AS decimal(12,2)) * 100), " ", bigint(cast(round(a, 2) AS decimal(14,4)) * 100))',
        expected: strict((a) => [halfUp(BigInt(a.slice(0, -3)), 10n)].map((cents) => `${cents} ${cents}`)),
      }),
    5,
  ));
