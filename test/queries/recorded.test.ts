/**
 * Replays the queries in cases/ over the views of tables.sql. Their answers were recorded from Spark 4.1. The indented
 * lines under a query are its columns and then its rows, sorted unless the query ends in an ORDER BY; or `error` and
 * the class of the error, where Spark has one.
 */
import { readdirSync, readFileSync } from 'node:fs';
import { Engine } from 'tsql-engine';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { errorLine, readCases } from '../recorded-cases.js';

const FOLDER = new URL('cases/', import.meta.url);
const engine = new Engine({ threads: 0 });

beforeAll(() => engine.sql(readFileSync(new URL('tables.sql', import.meta.url), 'utf8')));
afterAll(() => engine.close());

function isOrdered(sql) {
  const withoutBrackets = sql.replace(/\([^()]*\)/g, '');
  return withoutBrackets === sql ? sql.includes('ORDER BY') : isOrdered(withoutBrackets);
}

async function answerOf(sql) {
  const result = await engine.sql(sql);
  const rows = result.toText().map((row) => row.map((cell) => cell ?? 'NULL').join(' | '));
  return [
    result.columns.map(({ name, type }) => `${name}: ${type}`).join(' | '),
    ...(isOrdered(sql) ? rows : rows.sort()),
  ];
}

describe.each(readdirSync(FOLDER))('%s', (file) => {
  for (const { text, answer } of readCases(new URL(file, FOLDER))) {
    test(text, async () => {
      expect(await answerOf(text).catch((error) => [errorLine(error, answer[0])])).toEqual(answer);
    });
  }
});
