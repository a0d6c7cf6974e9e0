// Runs suites against peers, and reports them as tables, JSON and a chart. docs/benchmarks.md has the options.
//
// A module in suites/ exports:
//   title
//   prepare(peers)  makes its data and gives its works, as measure.js describes them
//   goals?          by a rival's label, the most that tsql's `mean`, `worst` and `memory` may be as a share of its
//   peers?          the only peers that it applies to
//   onlyByName?
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, totalmem } from 'node:os';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { drawChart } from './chart.js';
import { measure } from './measure.js';
import { PEERS } from './peers.js';
import { printHeading, printSummary, printWork } from './report.js';
import { Sessions } from './session.js';

const { values: options, positionals: named } = parseArgs({
  allowPositionals: true,
  options: {
    peers: { type: 'string', default: 'duckdb' },
    only: { type: 'string', multiple: true },
    runs: { type: 'string' },
    'warm-ups': { type: 'string' },
    isolate: { type: 'boolean' },
    timeout: { type: 'string', default: '300' },
    prepare: { type: 'boolean' },
    out: { type: 'string', default: fileURLToPath(new URL('results/latest', import.meta.url)) },
  },
});

function checkNames(kind, names, known) {
  const unknown = names.find((name) => !known.includes(name));
  if (unknown === undefined) return;
  console.error(`There is no ${kind} named ${unknown}. Choose from: ${known.join(', ')}.`);
  process.exit(2);
}

const everySuite = readdirSync(new URL('suites', import.meta.url)).map((file) => file.replace(/\.js$/, ''));
const peerNames = options.peers === 'none' ? [] : options.peers.split(',');
checkNames('suite', named, everySuite);
checkNames('peer', peerNames, Object.keys(PEERS));

const rounds = {
  ...(options.runs && { runs: Number(options.runs) }),
  ...(options['warm-ups'] && { warmUps: Number(options['warm-ups']) }),
};
const isChosen = ({ name }) => options.only?.some((text) => name.includes(text)) ?? true;

async function runSuite({ name, title, goals }, works, peers) {
  const measured = { name, title, goals, works: [] };
  const sessions = new Sessions(Number(options.timeout));
  printHeading(measured);
  try {
    for (const work of works) {
      const measurement = await measure(work, { peers, sessions, rounds });
      const { results } = measurement;
      if (results[0].failure || results.some(({ mismatch }) => mismatch)) process.exitCode = 1;
      printWork(measurement);
      measured.works.push(measurement);
      if (options.isolate) await sessions.stop();
    }
  } finally {
    await sessions.stop();
  }
  printSummary(measured);
  return measured;
}

function save(run) {
  mkdirSync(dirname(options.out), { recursive: true });
  writeFileSync(`${options.out}.json`, `${JSON.stringify(run, null, 2)}\n`);
  writeFileSync(`${options.out}.svg`, drawChart([run]));
}

const run = {
  date: new Date().toISOString(),
  arguments: process.argv.slice(2),
  machine: { cpu: cpus()[0]?.model, cores: availableParallelism(), memoryBytes: totalmem(), node: process.version },
  suites: [],
};

for (const name of named.length > 0 ? named : everySuite) {
  const suite = { name, ...(await import(`./suites/${name}.js`)) };
  if (suite.onlyByName && named.length === 0) continue;
  const applicable = peerNames.filter((peer) => suite.peers?.includes(peer) ?? true);
  const peers = applicable.map((peer) => PEERS[peer]());
  const works = (await suite.prepare(applicable)).filter(isChosen);
  if (options.prepare || works.length === 0) continue;
  run.suites.push(await runSuite(suite, works, peers));
  save(run);
}
