import { Engine } from 'tsql-engine';
import { afterAll, expect, test } from 'vitest';

const engine = new Engine({ threads: 0 });
afterAll(() => engine.close());

test.each([
  ["reflect('java.lang.Math', 'random')", 'reflect'],
  ["xpath_int('<a>1</a>', 'a')", 'xpath_int'],
  ['hll_sketch_agg(DISTINCT id)', 'hll_sketch_agg'],
  ["parse_json('1')", 'parse_json'],
  ["window(now(), '1 hour')", 'window'],
])('%s is refused by name', async (call, name) => {
  await expect(engine.sql(`SELECT ${call} FROM range(1)`)).rejects.toMatchObject({
    code: 'NOT_IMPLEMENTED',
    message: expect.stringContaining(name),
  });
});
