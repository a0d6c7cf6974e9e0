/** The string kernels, against JS. */
import fc from 'fast-check';
import { test } from 'vitest';
import { check, expectEverywhere, openEngine, rowsOf, strict } from './harness.js';

const engine = openEngine();

const textOf = (characters, maxLength) => fc.string({ unit: fc.constantFrom(...characters), maxLength, size: 'max' });
/** Few letters make matches likely. The lengths lie on both sides of a view's 12 bytes and a register's 16. */
const texts = fc.oneof(textOf('ab', 5), textOf('abZ @[`{', 40), textOf('aaB é€😀\uffff', 20));
const parts = fc.oneof(textOf('ab', 3), texts);
const positions = fc.oneof(fc.integer({ min: -25, max: 25 }), fc.constantFrom(2 ** 31 - 1, -(2 ** 31))).map(String);

function run(expression, columns, compute) {
  const types = columns.map((column) => (column === positions ? 'int' : 'string'));
  return check(
    rowsOf(...columns),
    (rows) => expectEverywhere(engine, { types, rows, expression, expected: strict(compute) }),
    5,
  );
}

function substring(text, position, length) {
  const characters = [...text];
  const start = position > 0 ? position - 1 : position < 0 ? characters.length + position : 0;
  return characters.filter((_, i) => i >= start && i < start + length).join('');
}

const like = (text, pattern) => new RegExp(`^${pattern.replace(/%+/g, '.*').replaceAll('_', '.')}$`, 'su').test(text);
const byBytes = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));
const MEMBERS = ['', 'a', 'ab', 'abab', 'aaaaaaaaaaaaa', 'aé'];

test.each([
  ['a < b', [texts, texts], (a, b) => byBytes(a, b) < 0],
  ['a = b', [texts, parts], (a, b) => a === b],
  ['a || b || a', [texts, texts], (a, b) => a + b + a],
  ['contains(a, b)', [texts, parts], (a, b) => a.includes(b)],
  ['startswith(a, b)', [texts, parts], (a, b) => a.startsWith(b)],
  ['endswith(a, b)', [texts, parts], (a, b) => a.endsWith(b)],
  ['a LIKE b', [texts, textOf('%%%_abé', 6)], like],
  ['substring(a, b, c)', [texts, positions, positions], (a, b, c) => substring(a, Number(b), Number(c))],
  ['length(a) * 1000 + octet_length(a)', [texts], (a) => [...a].length * 1000 + Buffer.byteLength(a)],
  ['upper(a) || lower(a)', [texts], (a) => a.toUpperCase() + a.toLowerCase()],
  [
    'initcap(a)',
    [texts],
    (a) =>
      a
        .toLowerCase()
        .replace(/(^| )./gu, (start) => start.toUpperCase())
        .replace(/ \S/gu, (start) => start.toUpperCase()),
  ],
  ['concat(trim(a), 1, ltrim(a), 1, rtrim(a))', [texts], (a) => [a.trim(), a.trimStart(), a.trimEnd()].join('1')],
  [`a IN (${MEMBERS.map((member) => `'${member}'`)})`, [texts], (a) => MEMBERS.includes(a)],
])('%s', run);
