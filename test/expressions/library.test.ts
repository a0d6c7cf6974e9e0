import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as library from '../../exec/functions/library.js';
import { formatModule, formatReference } from '../../scripts/list-functions.js';

const entries = Object.values(library.families).flat();

test.each([
  ['docs/functions.md', formatReference],
  ['src/dataframe/sql-functions.ts', formatModule],
])('%s is current: run node scripts/list-functions.js', (path, format) => {
  const text = readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');
  expect(text.replaceAll('\r\n', '\n')).toBe(format(library));
});

test('no name is defined twice', () => {
  const names = entries.flatMap((entry) => (entry.kind === 'extension' ? [] : [entry.name, ...(entry.aliases ?? [])]));
  expect(names.filter((name, i) => names.indexOf(name) < i)).toEqual([]);
});

test('every extension has a function to extend', () => {
  expect(entries.map(({ name }) => name).filter((name) => !library.definitions().has(name))).toEqual([]);
});
