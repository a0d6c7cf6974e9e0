// Runs one scenario in a process of its own, and prints what it cost: node --expose-gc measure.js NAME ARGUMENT…
import { existsSync, readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Engine } from '../../dist/index.js';

const megabytes = (bytes) => Math.round(bytes / 2 ** 20);
let threads = 0;
process.on('worker', (worker) => {
  threads++;
  worker.once('exit', () => threads--);
});

async function holdings() {
  for (let i = 0; i < 3; i++) await sleep(30).then(globalThis.gc);
  const { rss, heapUsed } = process.memoryUsage();
  const handles = existsSync('/dev/fd') ? readdirSync('/dev/fd').length : 0;
  return { threads, handles, heap: megabytes(heapUsed), resident: megabytes(rss) };
}

/** What the process holds after a fifth of the rounds, and after all. */
async function repeat(rounds, round) {
  let before;
  for (let i = 0; i < rounds; i++) {
    if (i === Math.floor(rounds / 5)) before = await holdings();
    await round(i);
  }
  return { before, after: await holdings() };
}

const POOLED = { threads: 2, memoryLimit: '1MB', conf: { 'tsql.parallelBytes': 0 } };
const MIXED = [
  (i) => `SELECT ${i}, upper('a${i}') RLIKE 'A${i}'`,
  (i) => `SELECT count(*) FROM range(${i % 50}) a JOIN range(40) b USING (id)`,
  (i) => `SELECT lpad(id, 400) FROM range(2000) ORDER BY hash(id, ${i})`,
  (i) => `SELECT ${i} / (id - 999) FROM range(1000)`,
  (i) => `SELECT missing${i}`,
];

const SCENARIOS = {
  queries(count) {
    const engine = new Engine(POOLED);
    const { signal } = new AbortController();
    return repeat(Number(count), (i) => engine.sql(MIXED[i % MIXED.length](i), { signal }).catch(() => {}));
  },

  engines: (count) =>
    repeat(Number(count), async () => {
      const engine = new Engine(POOLED);
      await engine.sql(MIXED[2](0));
      await engine.close();
    }),

  async dropped() {
    await new Engine(POOLED).sql('FROM range(9)').then(() => {});
    const started = threads;
    while ((await holdings()).threads > 0);
    return { started };
  },

  /** Nothing here calls `gc`: shared memory must come back without. */
  async tables(count) {
    const engine = new Engine({ threads: 2 });
    for (let i = 0; i < Number(count); i++) {
      await engine.sql(`CREATE OR REPLACE TABLE t AS SELECT id, id + ${i} AS n FROM range(10000000)`);
      await engine.sql('SELECT sum(n) FROM t');
    }
    return { peak: megabytes(1024 * process.resourceUsage().maxRSS) };
  },

  async stream(memoryLimit, sql) {
    let [rows, first] = [0, undefined];
    try {
      for await (const batch of new Engine({ threads: 2, memoryLimit }).stream(sql)) {
        rows += batch.numRows;
        first ??= String(batch.getChildAt(0).get(0));
      }
    } catch (error) {
      first = error.code;
    }
    return { rows, first, peak: megabytes(1024 * process.resourceUsage().maxRSS) };
  },
};

const [name, ...args] = process.argv.slice(2);
console.log(JSON.stringify(await SCENARIOS[name](...args)));
