import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadBeam } from '../../src/pipeline/beam/load.js';
import { checkPipeline } from '../../src/pipeline/check.js';
import { folderWith, openEngine } from '../engine/workspace.js';

const INPUTS = `pipeline:
  - { type: Create, name: Parts, config: { elements: [{ id: 1, part: bolt }] } }
  - { type: Create, name: Stock, config: { elements: [{ id: 1, depot: D1 }] } }
  - `;

async function faultIn(text) {
  const file = join(folderWith({ 'p.yaml': text }), 'p.yaml');
  const check = async () => checkPipeline(loadBeam(file), { engine: openEngine(), warn() {} });
  const error = await check().then(
    () => expect.unreachable(),
    (error) => error,
  );
  expect(error.file).toBe(file);
  return error;
}

const joinWith = (config) => `{ type: Join, input: { p: Parts, s: Stock }, config: { ${config} } }`;
const onParts = (type, config) => `{ type: ${type}, input: Parts, config: { ${config} } }`;
const twoWith = (config) => joinWith(config).replace('Join', 'TwoInputJoin');

test.each([
  ['{ type: Jion }', '.type: There is no type of transform named `Jion`. Did you mean `Join`'],
  ['{ type: ReadFromCvs }', 'Did you mean `ReadFromCsv`'],
  ['{ name: X }', ': The key `type` is missing.'],
  ['{ type: Flatten, inputs: [Parts] }', '.inputs: There is no key named `inputs` here. Did you mean `input`?'],
  ['{ type: Flatten, input: Prats }', '.input: There is no transform named `Prats`. Did you mean `Parts`'],
  ['{ type: Flatten, input: Create }', '`Create` fits the transforms on lines 2, 3.'],
  ['{ type: Flatten, input: Parts.bad }', 'There is no output named `bad`.'],
  ['{ type: Flatten, input: [Parts, Flatten] }', 'cycle: Flatten → Flatten'],
  ['{ type: Flatten }', 'Flatten needs an input.'],
  ['{ type: Create, input: Parts, config: { elements: [1] } }', 'Create takes no input.'],
  ['{ type: LogForTesting, input: { a: Parts, b: Stock } }', 'LogForTesting takes one input.'],
  ['{ type: chain, transforms: [{ type: Flatten, input: Parts }] }', 'In a chain, each transform reads the one before'],
  [onParts('Filter', 'keep: id > 0, error_handling: { output: bad }'), 'Nothing reads `Filter.bad`.'],
  [onParts('Filter', 'keep: parts == "x"'), '.config.keep: There is no column named `parts`. Did you mean `part`?'],
  [onParts('Filter', 'keep: id + 1 > 0'), 'A generic expression is'],
  [onParts('Filter', 'keep: part == 1'), 'This compares text with a number.'],
  [onParts('Filter', 'keep: id >, language: javascript'), 'The code cannot be loaded. SyntaxError'],
  [onParts('MapToFields', 'drop: [id], fields: {}'), '.drop: Only append: true'],
  [onParts('MapToFields', 'append: true, drop: [ID], fields: {}'), '.drop[0]: There is no column named `ID`.'],
  [onParts('MapToFields', 'append: true, fields: { id: 1 }'), '.fields.id: The input already has `id`.'],
  [onParts('Combine', 'group_by: part, combine: { id: summ }'), 'Did you mean `sum`?'],
  ['{ type: Join, input: [Parts, Stock], config: { equalities: id } }', '.input: This must give an alias'],
  ['{ type: Join, input: { p: Parts }, config: { equalities: id } }', '.input: This must give an alias'],
  [joinWith('type: LEFT, equalities: nope'), '.type: There is no type of join named `LEFT`. Did you mean `left`?'],
  [joinWith('type: { inner: [p] }, equalities: id'), '.type.inner: There is no key'],
  [joinWith('type: { outer: p }, equalities: id'), '.type.outer: This must be a list.'],
  [joinWith('type: { outer: [q] }, equalities: id'), '.outer[0]: There is no input named `q`.'],
  [joinWith('type: left'), 'The key `equalities` is missing.'],
  [joinWith('equalities: part'), 'The input `s` has no column named `part`.'],
  [joinWith('equalities: { p: id, s: id }'), 'or a list of equalities.'],
  [joinWith('equalities: [{ p: id }]'), '.equalities[0]: An equality must name'],
  [joinWith('equalities: [{ p: id, q: id }]'), '.equalities[0].q: There is no input named `q`.'],
  [joinWith('equalities: [{ p: id, s: ID }]'), 'no column named `ID`. Did you mean `id`?'],
  [joinWith('equalities: []'), 'No equality links `s` to `p`.'],
  [joinWith('equalities: id, fields: [id]'), '.fields: This must be a mapping.'],
  [joinWith('equalities: id, fields: { q: [id] }'), '.fields.q: There is no input named `q`.'],
  [joinWith('equalities: id, fields: { p: id }'), '.fields.p: This must be a list of columns'],
  [joinWith('equalities: id, fields: { p: [1] }'), '.fields.p[0]: This must be text.'],
  [joinWith('equalities: id, fields: { p: [id], s: { id: depot } }'), '.fields.s.id: Two fields are named `id`.'],
  [joinWith('equalities: id, fields: { p: [prt] }'), 'Did you mean `part`?'],
  [twoWith('join_type: right_semi'), '.join_type: There is no type of join named `right_semi`.'],
  [twoWith('matching_fields: id, condition: 1 = 1'), 'either matching fields or a condition'],
])('%s', async (transform, message) => {
  const error = await faultIn(INPUTS + transform);
  expect(error.message).toContain(message);
  expect(error.message).toMatch(/^pipeline\[2\]/);
  expect(error.line).toBe(4);
});

test.each([
  '{ type: ReadFromKafka }',
  '{ type: Explode, input: Parts }',
  '{ type: Flatten, input: Parts, windowing: { type: fixed } }',
  "{ type: ReadFromCsv, config: { path: '{{ folder }}/a.csv' } }",
  onParts('WriteToCsv', 'path: s3://bucket/out'),
  onParts('Filter', 'language: python, keep: part.startswith("b")'),
  onParts('Filter', 'language: java, keep: id'),
])('%s is not implemented', async (transform) => {
  expect(await faultIn(INPUTS + transform)).toMatchObject({ code: 'NOT_IMPLEMENTED', line: 4 });
});

const DOUBLING = Array.from({ length: 40 }, (_, i) => `k${i + 1}: &k${i + 1} [*k${i}, *k${i}]`).join('\n');

test.each([
  ['aliases that double', `k0: &k0 [1]\n${DOUBLING}`, 'Aliases stand for more than'],
  ['an alias inside its own anchor', 'pipeline: &p [*p]', 'No complete value'],
  ['deep nesting', `pipeline: ${'['.repeat(200)}${']'.repeat(200)}`, 'nested over 100 deep'],
  ['a key given twice', 'pipeline: []\npipeline: []', 'not valid YAML'],
  ['a tag', 'pipeline: !!python/object:os.Thing {}', 'not valid YAML'],
  ['an empty file', '', 'The key `pipeline` is missing.'],
  ['a merged key', 'base: &base { tpye: x }\npipeline: { <<: *base }', 'Did you mean'],
  ['two writers of one path', INPUTS + Array(2).fill(onParts('WriteToCsv', 'path: out')).join('\n  - '), 'also writes'],
])('refuses %s', async (_, text, message) => {
  expect((await faultIn(text)).message).toContain(message);
});
