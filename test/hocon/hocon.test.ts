import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { folderWith } from '../engine/workspace.js';
import { errorOf, fromFile, fromText } from './read.js';

const times = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join('\n');

test.each([
  ['', {}],
  ['a = 1, b : two words # note\nc { d = null } // note', { a: 1, b: 'two words', c: { d: null } }],
  ['a = [1\n2,\n3,]\r\nb\n=\n4', { a: [1, 2, 3], b: 4 }],
  ['"a.b".c = 1, x y.3.14 = 2, "" = 3', { 'a.b': { c: 1 }, 'x y': { 3: { 14: 2 } }, '': 3 }],
  ['a = 10.0px, b = truely, c = 1e+3, d = "1", e = /x/y', { a: '10.0px', b: 'truely', c: 1000, d: '1', e: '/x/y' }],
  ['a = """x\\n"y"\n${z}""""', { a: 'x\\n"y"\n${z}"' }],
  ['a = "\\u00e9\\t\\\\ ${b} // #"', { a: 'é\t\\ ${b} // #' }],
  ['include = 1, includes = 2', { include: 1, includes: 2 }],
  ['a { x = 1 }, a { y = 2 }, a.x = 3', { a: { x: 3, y: 2 } }],
  ['a { x = 1 }, a = null, a { y = 2 }', { a: { y: 2 } }],
  ['a { b { x = 1 } }, a { b = 0, b { y = 2 } }', { a: { b: { y: 2 } } }],
  ['a = [1] [2], b = { x = 1 } { y = 2 }', { a: [1, 2], b: { x: 1, y: 2 } }],
  ['a = ${b}"/"${c}  d, b = 1, b = 2.50, c = true', { a: '2.50/true  d', b: 2.5, c: true }],
  ['base { x = 1, y = 1 }, a = ${base} { y = 2 }', { base: { x: 1, y: 1 }, a: { x: 1, y: 2 } }],
  ['a { x = 1 }, a = ${b}, b { y = 2 }', { a: { x: 1, y: 2 }, b: { y: 2 } }],
  ['a { x = 1, y = ${a.x} }, a.x = 2', { a: { x: 2, y: 2 } }],
  ['a { p = ${b.q}, r = 1 }, b { s = ${a.r}, q = 2 }', { a: { p: 2, r: 1 }, b: { s: 1, q: 2 } }],
  ['a = x, a = ${a}y, a = ${a}z', { a: 'xyz' }],
  ['a { b { c = 1 } }, a = ${a.b}, a { b = 2 }', { a: { b: 2, c: 1 } }],
  ['a += 1, a += 2, b { c = [0] }, b { c += 1 }', { a: [1, 2], b: { c: [0, 1] } }],
  ['a { l = [1] }, a = ${a} { l += 2 }, b = ${a}', { a: { l: [1, 2] }, b: { l: [1, 2] } }],
  ['a = 1, a = ${?no}, b = ${?no}, c = [${?no}], d = ${?no}x, e = ${?e}', { a: 1, c: [], d: 'x' }],
  ['a = ${no}, a = 1', { a: 1 }],
  ['a = ${SET}, OFF = null, b = ${OFF}, c = ${?toString}', { a: 'on', OFF: null, b: null }],
  ['a = "process.exit(1)", b = require(fs)', { a: 'process.exit(1)', b: 'require(fs)' }],
])('reads %j', (text, expected) => {
  expect(fromText(text, { SET: 'on', OFF: 'set' })).toEqual(expected);
});

test('__proto__ is a key like any other', () => {
  expect(Object.entries(fromText('__proto__.x = 1'))).toEqual([['__proto__', { x: 1 }]]);
});

test.each([
  ['a = 1\nb {\n c = 1', 2, "has no '}'"],
  ['a = """\n\n"""\nb = s3://x', 4, 'needs double quotes'],
  ['a = [1,,2]', 1, 'Expected a value'],
  ['a = "x\n"', 1, 'not closed'],
  ['a = "C:\\data"', 1, 'no escape'],
  ['a..b = 1', 1, 'A dot in a key'],
  ['a = 1\n}', 2, 'Expected a key'],
  ['a = [1] x', 1, 'cannot be joined'],
  ['env.root = 1\na = ${env.rooot}', 2, 'Did you mean `root`?'],
  ['a = ${b}\nb = ${a}', 2, 'depends on itself'],
  ['a { b = ${a} }', 1, 'contains it'],
  ['include url("x")', 1, 'does not implement'],
])('refuses %j', (text, line, message) => {
  const error = errorOf(() => fromText(text));
  expect(error).toMatchObject({ file: 'a.conf', line, message: expect.stringContaining(message) });
});

test.each([
  ['lists', `a = ${'['.repeat(100_000)}`],
  ['objects', 'a {'.repeat(100_000)],
  ['keys', `${'a.'.repeat(100_000)}a = 1`],
  ['substituted objects', `a0 = 1\n${times(200, (i) => `a${i + 1} { x = \${a${i}} }`)}`],
  ['a chain', `${times(1000, (i) => `a${i} = \${a${i + 1}}\${?no}`)}\na1000 = 1`],
  ['doubled text', `a0 = x\n${times(60, (i) => `a${i + 1} = \${a${i}}\${a${i}}`)}`],
  ['doubled lists', `a0 = [x]\n${times(60, (i) => `a${i + 1} = [\${a${i}}, \${a${i}}]`)}`],
])('limits %s', (_, text) => {
  expect(errorOf(() => fromText(text)).code).toBe('LIMIT_EXCEEDED');
});

describe('includes', () => {
  test('merge where they stand, and look for substitutions there first', () => {
    const folder = folderWith({
      'main.conf': 'top = 1, x = 0\ninner { y = 0, include "parts/part" }\ninclude "absent"\ninner.x = 2',
      'parts/part.conf': '\ufeffx = 9, y = ${x}, z = ${top}, list += 1',
      'parts/part.json': '{ "z": 0, "json": true }',
      'parts/part.properties': '# note\np.q : a\\\n   b\\u00e9\np = lost\njson=no',
    });
    const inner = { x: 2, y: 2, z: 1, list: [1], json: true, p: { q: 'abé' } };
    expect(fromFile(join(folder, 'main.conf'))).toEqual({ top: 1, x: 0, inner });
  });

  test.each([
    [{ '0.conf': 'include required("no.conf")' }, 'does not exist'],
    [{ '0.conf': 'include "1"', '1.conf': 'include "0"' }, 'includes itself'],
    [{ '0.conf': Buffer.from('a = \xe9', 'latin1') }, 'not UTF-8'],
    [Object.fromEntries([0, 1, 2].map((i) => [`${i}.conf`, `include "${i + 1}.conf"\n`.repeat(200)])), 'too many'],
  ])('fail: %#', (files, message) => {
    expect(errorOf(() => fromFile(join(folderWith(files), '0.conf'))).message).toContain(message);
  });
});
