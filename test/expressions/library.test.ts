import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as library from '../../exec/functions/library.js';
import { formatReference } from '../../scripts/list-functions.js';

const entries = Object.values(library.families).flat();

test('docs/functions.md is current: run node scripts/list-functions.js', () => {
  const page = readFileSync(new URL('../../docs/functions.md', import.meta.url), 'utf8');
  expect(page.replaceAll('\r\n', '\n')).toBe(formatReference(library));
});

test('no name is defined twice', () => {
  const names = entries.flatMap((entry) => (entry.kind === 'extension' ? [] : [entry.name, ...(entry.aliases ?? [])]));
  expect(names.filter((name, i) => names.indexOf(name) < i)).toEqual([]);
});

test('every extension has a function to extend', () => {
  expect(entries.map(({ name }) => name).filter((name) => !library.definitions().has(name))).toEqual([]);
});
