/** Whatever is public stays so for ever. A change here is a decision. */
import { readFileSync } from 'node:fs';
import * as tsql from 'tsql-engine';
import { expect, test } from 'vitest';
import { openEngine } from '../engine/workspace.js';

test('the exports of the package', () => {
  const pinned = readFileSync(new URL('exports.txt', import.meta.url), 'utf8');
  expect(Object.keys(tsql).sort()).toEqual(pinned.trim().split(/\s+/));
});

test('the methods of an engine', () => {
  expect(Object.getOwnPropertyNames(Object.getPrototypeOf(openEngine())).sort().join(' ')).toBe(
    'checkJoin close constructor createDataFrame explain frame range read register sql stream table udf',
  );
});
