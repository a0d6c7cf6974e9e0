/**
 * Replays the files in cases/, whose answers were recorded from Spark 4.1. A line at the margin is a statement, or an
 * expression to select. The indented lines under it are its answer, which is one of:
 *
 *     add_months('2024-01-31', 1), 1 + 1
 *       date | int                          the types, then the rows, as CAST prints them
 *       2024-02-29 | 2
 *     make_date(2024, 13, 1)
 *       error DATETIME_FIELD_OUT_OF_BOUNDS  a bare `error` where Spark has no class for it
 *     NAMES from_unixtime(0)
 *       from_unixtime(0, yyyy-MM-dd HH:mm:ss)
 *
 * `SET key=value` holds for the rest of its file. Lines that start with # are comments.
 */
import { readdirSync } from 'node:fs';
import { Engine } from 'tsql-engine';
import { afterAll, describe, expect, test } from 'vitest';
import { errorLine, readCases } from '../recorded-cases.js';

const FOLDER = new URL('cases/', import.meta.url);

/** Keeps a row on one line, and its blank ends visible. */
function printCell(text) {
  return text === null ? 'NULL' : /^$|^\s|\s$|[^ -\uffff]|^NULL$/.test(text) ? JSON.stringify(text) : text;
}

async function answerOf(engine, text) {
  const source = text.replace(/^NAMES /, '');
  const result = await engine.sql(/^(select|with|values)\b/i.test(source) ? source : `SELECT ${source}`);
  if (source !== text) return [result.columns.map(({ name }) => name).join(' | ')];
  return [result.columns.map(({ type }) => type), ...result.toText().map((row) => row.map(printCell))].map((cells) =>
    cells.join(' | '),
  );
}

describe.each(readdirSync(FOLDER))('%s', (file) => {
  const engines = [];
  const conf = {};
  afterAll(() => Promise.all(engines.map((engine) => engine.close())));
  engines.push(new Engine({ threads: 0 }));
  for (const { text, answer } of readCases(new URL(file, FOLDER))) {
    const setting = /^SET (.+?)=(.*)$/.exec(text);
    if (setting) {
      conf[setting[1]] = setting[2];
      engines.push(new Engine({ threads: 0, conf: { ...conf } }));
      continue;
    }
    const engine = engines.at(-1);
    test(text, async () => {
      expect(await answerOf(engine, text).catch((error) => [errorLine(error, answer[0])])).toEqual(answer);
    });
  }
});
