/**
 * Runs the cases in cases/. Each is a title, the rules that must and must not fire, a query, and its optimized plan:
 *
 *     # Why the plan is right.
 *     optimize fires=pushFilter,mergeFilters skips=pushLimit
 *     SELECT …
 *     ----
 *     Scan …
 */
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { formatPlan } from '../../planner/logical/format.js';
import { BATCHES } from '../../planner/optimizer/optimize.js';
import { planOf } from './planning.js';

const FOLDER = new URL('cases/', import.meta.url);

function readCases(file: string) {
  return readFileSync(new URL(file, FOLDER), 'utf8')
    .trim()
    .split('\n\n')
    .map((text) => {
      const [, title, demands, sql, expected] = /^# (.*?)\noptimize(.*?)\n(.*?)\n----\n(.*)$/s.exec(text)!;
      const listed = (word: string) => new RegExp(`${word}=(\\S+)`).exec(demands)?.[1].split(',') ?? [];
      return { title, sql, expected, fires: listed('fires'), skips: listed('skips') };
    });
}

const files = readdirSync(FOLDER);

describe.each(files)('%s', (file) => {
  for (const { title, sql, fires, skips, expected } of readCases(file)) {
    test(title, async () => {
      const { plan, fired } = await planOf(sql);
      expect(formatPlan(plan)).toBe(expected);
      expect([...fires, ...skips].filter((rule) => fired.has(rule))).toEqual(fires);
    });
  }
});

test('every rule has a case where it fires, and one where it must not', () => {
  const cases = files.flatMap(readCases);
  const names = BATCHES.flatMap(({ rules, expressionRules = [] }) => [...rules, ...expressionRules]).map(
    ({ name }) => name,
  );
  expect(names.filter((name) => !cases.some(({ fires }) => fires.includes(name)))).toEqual([]);
  expect(names.filter((name) => !cases.some(({ skips }) => skips.includes(name)))).toEqual([]);
});
