/** Runs the cases in cases/. Each is a title, statements, and the stages that EXPLAIN gives, without their figures. */
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { openEngine } from '../engine/workspace.js';

const FOLDER = new URL('cases/', import.meta.url);

function readCases(file: string) {
  return readFileSync(new URL(file, FOLDER), 'utf8')
    .trim()
    .split('\n\n')
    .map((text) => /^# (.*?)\n(.*?)\n----\n(.*)$/s.exec(text)!.slice(1));
}

async function stagesOf(sql: string) {
  const engine = openEngine({ threads: 2, memoryLimit: '1GB' });
  engine.register(
    'vets',
    Array.from({ length: 50 }, (_, id) => ({ id, city: `city ${id}`, lo: id, hi: id + 3 })),
  );
  engine.register(
    'pets',
    Array.from({ length: 5000 }, (_, pet) => ({ pet, vet: pet % 50, age: pet % 17 })),
  );
  const explanation = await engine.explain(sql);
  const lines = String(explanation)
    .split('\n')
    .filter((line) => line !== '' && !line.includes('│'));
  return [...explanation.warnings, ...lines.map((line) => line.replace(/ {2}\(about .*/, ''))].join('\n');
}

describe.each(readdirSync(FOLDER))('%s', (file) => {
  test.each(readCases(file))('%s', async (_, sql, expected) => expect(await stagesOf(sql)).toBe(expected));
});
