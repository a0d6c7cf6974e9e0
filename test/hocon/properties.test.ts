import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TsqlError } from '../../planner/errors.js';
import { fromText } from './read.js';

const seed = Number(process.env.FUZZ_SEED ?? 1);
const numRuns = Number(process.env.FUZZ_RUNS ?? 100);

const key = fc.constantFrom('a', 'b', 'c');
const path = fc.array(key, { minLength: 1, maxLength: 3 });
const { object } = fc.letrec((tie) => ({
  object: fc.dictionary(key, fc.oneof({ maxDepth: 3 }, fc.nat(9), fc.array(fc.nat(9)), tie('object'))),
}));

const isObject = (value) => typeof value === 'object' && !Array.isArray(value);

function naiveMerge(earlier, later) {
  if (!isObject(earlier) || !isObject(later)) return later;
  const merged = Object.entries(later).map(([name, value]) => [name, naiveMerge(earlier[name], value)]);
  return { ...earlier, ...Object.fromEntries(merged) };
}

test('any JSON object reads as JSON.parse reads it', () => {
  const property = fc.property(fc.jsonValue({ stringUnit: 'binary' }), fc.nat(2), (value, indent) => {
    const text = JSON.stringify({ value }, null, indent);
    expect(fromText(text)).toEqual(JSON.parse(text));
  });
  fc.assert(property, { seed, numRuns });
});

test('assignments to dotted keys merge as nested objects do', () => {
  const property = fc.property(fc.array(fc.tuple(path, fc.oneof(fc.nat(9), object))), (assignments) => {
    const text = assignments.map(([keys, value]) => `${keys.join('.')} = ${JSON.stringify(value)}`).join('\n');
    const nested = assignments.map(([keys, value]) => keys.reduceRight((inner, name) => ({ [name]: inner }), value));
    expect(fromText(text)).toEqual(nested.reduce(naiveMerge, {}));
  });
  fc.assert(property, { seed, numRuns });
});

test('objects merge alike when they are written out, substituted or put side by side', () => {
  const property = fc.property(fc.array(object, { minLength: 1, maxLength: 4 }), (objects) => {
    const lines = objects.map((it, i) => {
      const [text, name] = [JSON.stringify(it), `\${o${i}}`];
      return `o${i} = ${text}\nwritten = ${text}\nsubstituted = ${name}\nextended = \${?extended} ${name}`;
    });
    const { written, substituted, extended } = fromText(lines.join('\n'));
    const expected = objects.reduce(naiveMerge);
    expect({ written, substituted, extended }).toEqual({
      written: expected,
      substituted: expected,
      extended: expected,
    });
  });
  fc.assert(property, { seed, numRuns });
});

test('fuzzed text gives a value, or an error of ours with a line', () => {
  const piece = fc.constantFrom(
    ...'a b . 1 = : += { } [ ] , " """ \\ $ ${ ${? # // null include ( ) é'.split(' '),
    ' ',
    '\n',
  );
  const reference = fc.tuple(fc.constantFrom('${', '${?'), path).map(([open, keys]) => `${open}${keys.join('.')}}`);
  const part = fc.oneof(
    reference,
    fc.constantFrom('1', '[1]', '{ a = 1 }'),
    reference.map((it) => `{ b = ${it} }`),
  );
  const line = fc
    .tuple(path, fc.constantFrom('=', '+='), fc.array(part, { minLength: 1, maxLength: 2 }))
    .map(([keys, sign, parts]) => `${keys.join('.')} ${sign} ${parts.join(' ')}\n`);
  const texts = fc.oneof(fc.array(piece), fc.array(line), fc.array(fc.oneof(line, piece))).map((it) => it.join(''));
  const property = fc.property(texts, (text) => {
    try {
      return isObject(fromText(text));
    } catch (error) {
      return error instanceof TsqlError && error.line >= 1 && error.line <= text.split('\n').length;
    }
  });
  fc.assert(property, { seed, numRuns: numRuns * 10 });
});
