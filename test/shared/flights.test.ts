/** Three million real flights, joined to a tab-separated list of airports that is read with no options. */
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { openEngine, rowsOf, tsql } from '../engine/workspace.js';

const FLIGHTS = fileURLToPath(new URL('../../node_modules/vega-datasets/data/flights-3m.parquet', import.meta.url));
const CODES = fileURLToPath(new URL('../../../shared/data/airport-codes-na.txt', import.meta.url));

const US = `CREATE OR REPLACE TEMP VIEW us AS
  SELECT * FROM codes WHERE !(State = 'Hawaii' AND IATA = 'Big') AND Country = 'USA'`;
const top = (key, from) => `SELECT ${key}, count(*) n FROM ${from} GROUP BY 1 ORDER BY n DESC LIMIT 3`;
const JOINED = 'flights JOIN us ON origin = IATA';
const UNKNOWN = 'flights ANTI JOIN us ON origin = IATA';

const ANSWERS = [
  ['SELECT count(*), count(DISTINCT IATA) FROM codes', '526,524'],
  ['SELECT sum(n), count(*) FROM (SELECT count(*) n FROM us GROUP BY State)', '443,51'],
  [top('State', 'us'), 'CA,29 TX,26 AK,25'],
  [top('IATA', JOINED), 'ORD,166341 DFW,157162 ATL,124711'],
  [top('State', JOINED), 'CA,370248 TX,354388 FL,202119'],
  ['SELECT count(*) FROM flights RIGHT ANTI JOIN us ON origin = IATA', '227'],
  [`SELECT count(DISTINCT origin), count(*) FROM ${UNKNOWN}`, '13,26734'],
  [top('origin', UNKNOWN), 'SJU,14198 KOA,4340 ITO,2521'],
];

describe.runIf(existsSync(CODES)).each([
  ['BroadcastHashJoin', '1GB'],
  ['ShuffledHashJoin', '-1'],
])('%s', (join, threshold) => {
  const setup = `SET spark.sql.autoBroadcastJoinThreshold=${threshold}; ${US};`;

  test('in the library', async () => {
    const engine = openEngine({ threads: 2 }).register('flights', FLIGHTS).register('codes', CODES);
    expect(String(await engine.explain(setup + top('State', JOINED)))).toContain(join);
    for (const [sql, answer] of ANSWERS) expect((await rowsOf(engine, sql)).join(' '), sql).toBe(answer);
  });

  test.each(ANSWERS)('on the command line: %s', async (sql, answer) => {
    const tables = ['-t', `flights=${FLIGHTS}`, '-t', `codes=${CODES}`];
    const { stdout } = await tsql(['query', ...tables, '--threads', '2', '--option', 'header=false', setup + sql]);
    expect(stdout.trim().replaceAll('\n', ' ')).toBe(answer);
  });
});
