/** Damages the recorded queries at random. Each must then be planned, or refused with an error that is not a bug. */
import { readdirSync, readFileSync } from 'node:fs';
import { Engine, TsqlError } from 'tsql-engine';
import { expect, test } from 'vitest';
import { Random } from '../generator/random.js';
import { readCases } from '../recorded-cases.js';

const RUNS = Number(process.env.TSQL_QUERIES ?? 1500);
const FOLDER = new URL('cases/', import.meta.url);

const queries = readdirSync(FOLDER)
  .flatMap((file) => readCases(new URL(file, FOLDER)))
  .map(({ text }) => text.match(/'[^']*'|[\w.]+|[<=>|:-]+|\S/g));
const isOperand = (token) => /^[a-z\d']/.test(token);
const operands = queries.flat().filter(isOperand);

/** The tokens from `start` to the end of the list item or bracket that it is in. */
function phraseAt(tokens, start) {
  let end = start;
  for (let depth = 0; end < tokens.length; end++) {
    if (depth === 0 && end > start && /^(,|\)|FROM|WHERE|GROUP|HAVING|ORDER|AS)$/.test(tokens[end])) break;
    depth += Number(tokens[end] === '(') - Number(tokens[end] === ')');
  }
  return tokens.slice(start, end);
}

function damage(tokens, random) {
  const other = random.pick(queries);
  const operandIn = (query) =>
    Math.max(
      0,
      query.findIndex((token, i) => isOperand(token) && random.below(query.length - i) < 3),
    );
  const at = operandIn(tokens);
  const clause = other.findLastIndex((token) => /^(GROUP|HAVING|ORDER)$/.test(token) && random.percent(60));
  return random.weighted(
    [3, () => tokens.with(at, random.pick(operands))],
    [5, () => tokens.toSpliced(at, 1, ...phraseAt(other, operandIn(other)))],
    [2, () => tokens.toSpliced(at, 1, '(', ...other, ')')],
    [2, () => [...tokens, ...other.slice(clause)]],
    [1, () => ['SELECT', 'DISTINCT', '*', 'FROM', '(', ...other, ')', ',', 'LATERAL', '(', ...tokens, ')']],
    [1, () => tokens.toSpliced(random.below(tokens.length), random.below(3), random.pick(other))],
  );
}

test('a damaged query is planned or refused', { timeout: RUNS * 20 }, async () => {
  const engine = new Engine({ threads: 0, conf: { 'spark.sql.planChangeValidation': 'true' } });
  await engine.sql(readFileSync(new URL('tables.sql', import.meta.url), 'utf8'));
  const bugs: string[] = [];
  for (let seed = 1; seed <= RUNS; seed++) {
    const random = new Random(seed);
    const once = damage(random.pick(queries), random);
    const sql = (random.percent(30) ? damage(once, random) : once).join(' ');
    await engine.explain(sql).catch((error) => {
      if (!(error instanceof TsqlError) || error.code === 'INTERNAL_ERROR') bugs.push(`${sql}: ${error.message}`);
    });
  }
  await engine.close();
  expect(bugs).toEqual([]);
});
