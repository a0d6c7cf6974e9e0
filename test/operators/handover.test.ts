import { expect, test } from 'vitest';
import { openEngine, rowsOf } from '../engine/workspace.js';

test('an outer join gives its unmatched build rows only when the pool has probed what the calling thread left', async () => {
  const engine = openEngine({ threads: 1, conf: { 'tsql.morselBytes': 512 } });
  engine.register(
    'probe',
    Array.from({ length: 20_000 }, (_, id) => ({ id })),
  );
  // With the pool running, a query that begins on the calling thread is handed over at its first pause.
  await engine.sql('SET tsql.parallelBytes=0; SELECT sum(id) FROM probe; SET tsql.parallelBytes=1g');
  const sql = `SELECT /*+ BROADCAST(b) */ count(*), count(p.id)
    FROM (SELECT id FROM probe WHERE sha2(repeat(string(id), 20), 256) <> '') p FULL JOIN range(20001) b ON p.id = b.id`;
  for (let round = 0; round < 3; round++) expect(await rowsOf(engine, sql)).toEqual([[20_001, 20_000]]);
});
