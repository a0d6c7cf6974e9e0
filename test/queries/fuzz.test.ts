/** Damages the recorded queries at random. Each must then run, or be refused with an error that is not a bug. */
import { readdirSync, readFileSync } from 'node:fs';
import { Engine, TsqlError } from 'tsql-engine';
import { expect, test } from 'vitest';
import { Random } from '../generator/random.js';
import { readCases } from '../recorded-cases.js';

const RUNS = Number(process.env.TSQL_QUERIES ?? 1500);
const FIRST_SEED = Number(process.env.TSQL_SEED ?? 1);

const casesIn = (folder) => readdirSync(folder).flatMap((file) => readCases(new URL(file, folder)));
const tokensOf = (text) => text.match(/'[^']*'|[\w.]+|[<=>|:-]+|\S/g);

const statements = casesIn(new URL('cases/', import.meta.url)).map(({ text }) => tokensOf(text));
const calls = casesIn(new URL('../functions/cases/', import.meta.url))
  .filter(({ text }) => !/^(SET|NAMES|SELECT) /.test(text) && text.length < 100)
  .map(({ text }) => tokensOf(`SELECT ${text} FROM pets`));
const isOperand = (token) => /^[a-z\d']/.test(token);
const operands = [...statements, ...calls].flat().filter(isOperand);

/** The tokens from `start` to the end of the list item or bracket that it is in. */
function phraseAt(tokens, start) {
  let end = start;
  for (let depth = 0; end < tokens.length; end++) {
    if (depth === 0 && end > start && /^(,|\)|FROM|WHERE|GROUP|HAVING|ORDER|AS)$/.test(tokens[end])) break;
    depth += Number(tokens[end] === '(') - Number(tokens[end] === ')');
  }
  return tokens.slice(start, end);
}

const pickQuery = (random) => random.pick(random.percent(65) ? statements : calls);

function damage(tokens, random) {
  const other = pickQuery(random);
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

test('a damaged query runs or is refused', { timeout: RUNS * 50 }, async () => {
  const engine = new Engine({ threads: 0, memoryLimit: '128MB', conf: { 'spark.sql.planChangeValidation': 'true' } });
  await engine.sql(readFileSync(new URL('tables.sql', import.meta.url), 'utf8'));
  const bugs: string[] = [];
  for (let seed = FIRST_SEED; seed < FIRST_SEED + RUNS; seed++) {
    const random = new Random(seed);
    const once = damage(pickQuery(random), random);
    const sql = (random.percent(30) ? damage(once, random) : once).join(' ');
    await engine.sql(sql, { signal: AbortSignal.timeout(2000) }).catch((error) => {
      if (!(error instanceof TsqlError) || error.code === 'INTERNAL_ERROR') bugs.push(`${sql}: ${error.message}`);
    });
  }
  await engine.close();
  expect(bugs).toEqual([]);
});
