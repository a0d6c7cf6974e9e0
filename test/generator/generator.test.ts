/**
 * Generated queries must give DuckDB's rows under every setting. For a long run, set TSQL_SEED (the first), TSQL_QUERIES
 * (how many) and, to try one setting only, TSQL_VARIANT (JSON with `conf`, `threads`, `memoryLimit` or `hint`).
 */
import { expect, test } from 'vitest';
import { BATCHES } from '../../planner/optimizer/optimize.js';
import { Comparison, type Disagreement, type Variant } from './compare.js';
import { SEEDS_PER_DATABASE } from './tables.js';

const { TSQL_SEED = '0', TSQL_QUERIES = '64', TSQL_VARIANT } = process.env;

const rules = new Set(BATCHES.flatMap(({ rules, expressionRules = [] }) => [...rules, ...expressionRules]));
const WITHOUT_A_RULE: Variant[] = [...rules]
  .filter(({ required }) => !required)
  .map(({ name }) => ({ name: `without ${name}`, conf: { 'spark.sql.optimizer.excludedRules': name } }));

const SHUFFLED = { 'spark.sql.autoBroadcastJoinThreshold': '-1', 'spark.sql.shuffle.partitions': '3' };
const EXECUTIONS: Variant[] = [
  { name: 'optimizer off', conf: { 'tsql.optimizer.enabled': 'false' } },
  { name: 'shuffled joins', conf: SHUFFLED },
  { name: 'shuffled joins, not adaptive', conf: { ...SHUFFLED, 'spark.sql.adaptive.enabled': 'false' } },
  { name: 'broadcast joins', hint: 'BROADCAST' },
  { name: 'nested loops', hint: 'SHUFFLE_REPLICATE_NL' },
  { name: 'large statistics', interpreted: true },
  { name: 'almost no memory', memoryLimit: '4KB' },
  { name: 'tiny batches', conf: { 'tsql.batchRows': '3' } },
];

const DEFAULTS: Variant = { name: 'defaults' };
const chosen: Variant | undefined = TSQL_VARIANT ? { name: TSQL_VARIANT, ...JSON.parse(TSQL_VARIANT) } : undefined;

/** Each query runs with the defaults, and takes its turn at the other variants. */
function variantsFor(seed: number): Variant[] {
  if (chosen) return [chosen];
  return [DEFAULTS, EXECUTIONS[seed % EXECUTIONS.length], WITHOUT_A_RULE[seed % WITHOUT_A_RULE.length]];
}

const end = Number(TSQL_SEED) + Number(TSQL_QUERIES);
for (let next = Number(TSQL_SEED); next < end;) {
  const first = next;
  const last = Math.min(end, first - (first % SEEDS_PER_DATABASE) + SEEDS_PER_DATABASE) - 1;
  next = last + 1;

  test(`the queries of seeds ${first} to ${last} give DuckDB's rows`, { timeout: 600_000 }, async () => {
    const comparison = await Comparison.forSeed(first);
    const disagreements: Disagreement[] = [];
    for (let seed = first; seed <= last; seed++)
      disagreements.push(...(await comparison.check(seed, variantsFor(seed))));
    await comparison.close();
    expect(disagreements).toEqual([]);
    expect(comparison.refusedByDuckDb).toBeLessThan(SEEDS_PER_DATABASE / 4);
  });
}
