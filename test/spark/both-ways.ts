/** The independent answer of most tests here is what the same calls give without Spark. */
import { expect } from 'vitest';
import { openEngine } from '../engine/workspace.js';
import { REMOTE } from './server.js';

export function openRemote(options = {}) {
  return openEngine({ remote: REMOTE, threads: 0, ...options });
}

export function contentsOf(result) {
  return { columns: result.columns, rows: result.toRows(), text: result.toText() };
}

/** Gives the answer. `ask` gets an engine, and `'here'` or `'there'`. */
export async function expectSameBothWays(ask, options = {}) {
  const here = await ask(openEngine({ threads: 0, ...options }), 'here');
  expect(await ask(openRemote(options), 'there')).toEqual(here);
  return here;
}

/** What each statement gives, in turn. */
export async function answersTo(engine, statements) {
  const answers = [];
  for (const sql of statements) answers.push({ sql, ...contentsOf(await engine.sql(sql)) });
  return answers;
}
