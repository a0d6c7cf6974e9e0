// Times one piece of work on two contestants, in turn, each in a process of its own.
//
// work:        { name, goal?, runs?, ...contestant, tsql?: contestant, peer?: contestant, oracle?: sql }
// contestant:  { engine: 'tsql' | 'duckdb', label?, sql, setup?: sql[], check?: sql, threads?, memory?, conf?, stream? }
//              or { label, command: [arguments of node], check?: [arguments of node] }, to time a whole process
//
// What the work itself says holds for both contestants. `check` is run untimed, for the answer of work that writes.
// `udfs` is the URL of a module whose registerUdfs(engine) tsql calls. `goalMilliseconds` is a goal that needs no peer.
// Where the peer answers another question, DuckDB runs `oracle` once for the right answer.
import { execFileSync, fork } from 'node:child_process';
import { once } from 'node:events';

const RELATIVE_TOLERANCE = 1e-9;

async function startEngine(contestant) {
  const child = fork(new URL('contestant.js', import.meta.url), { serialization: 'advanced' });
  const exited = once(child, 'exit').then(() => [{ error: 'The process died.' }]);
  const ask = async (message) => {
    child.send(message);
    const [reply] = await Promise.race([once(child, 'message'), exited]);
    if (reply.error) throw new Error(`${contestant.engine}: ${reply.error}`);
    return reply;
  };
  await ask({ open: contestant });
  return { run: () => ask({ run: true }), stop: () => child.kill() };
}

function startCommand({ command, check }) {
  const run = () => {
    const start = performance.now();
    const output = execFileSync(process.execPath, command, { encoding: 'utf8' });
    const milliseconds = performance.now() - start;
    const answer = check ? execFileSync(process.execPath, check, { encoding: 'utf8' }) : output;
    return {
      milliseconds,
      rows: answer
        .trim()
        .split('\n')
        .map((line) => [line]),
    };
  };
  return { run, stop: () => {} };
}

/** Spark rounds decimal quotients where DuckDB gives doubles, so a decimal also matches to its last digit. */
function sameValue(a, b) {
  if (a === b) return true;
  if (a === null || b === null || (/^-?\d+$/.test(a) && /^-?\d+$/.test(b))) return false;
  const digits = /\.(\d{5,})$/.exec(a)?.[1].length;
  const tolerance = Math.max(RELATIVE_TOLERANCE * Math.abs(b), digits ? 10 ** -digits : 0);
  return Math.abs(a - b) <= tolerance;
}

function firstMismatch(ours, theirs) {
  if (ours.length !== theirs.length) return `${ours.length} rows against ${theirs.length}`;
  const differs = (row, i) =>
    row.length !== theirs[i].length || !row.every((value, j) => sameValue(value, theirs[i][j]));
  const at = ours.findIndex(differs);
  return at < 0 ? undefined : `row ${at + 1}: ${JSON.stringify(ours[at])} against ${JSON.stringify(theirs[at])}`;
}

async function answerOf(contestant) {
  const runner = await startEngine(contestant);
  return runner.run().finally(runner.stop);
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export async function measure({ name, goal, goalMilliseconds, tsql, peer, oracle, ...common }, { runs, warmUps }) {
  const contestants = [
    { engine: 'tsql', ...common, ...tsql },
    { engine: 'duckdb', label: 'DuckDB', ...common, ...peer },
  ];
  const runners = [];
  const results = [[], []];
  try {
    for (const one of contestants) runners.push(one.command ? startCommand(one) : await startEngine(one));
    for (let round = 0; round < warmUps + runs; round++) {
      for (const [i, runner] of runners.entries()) results[i].push(await runner.run());
    }
  } finally {
    for (const runner of runners) runner.stop();
  }
  const [ours, theirs] = results.map((all) => ({
    milliseconds: median(all.slice(warmUps).map((result) => result.milliseconds)),
    peakBytes: all.at(-1).peakBytes,
  }));
  const answers = oracle ? [await answerOf({ ...common, engine: 'duckdb', sql: oracle })] : results[1];
  const mismatches = results[0].map(({ rows }, i) => firstMismatch(rows, answers[i % answers.length].rows));
  const ratio = ours.milliseconds / theirs.milliseconds;
  const goalRatio = goalMilliseconds ? goalMilliseconds / theirs.milliseconds : goal;
  return { name, goal: goalRatio, ours, theirs, ratio, peer: contestants[1].label, mismatch: mismatches.find(Boolean) };
}
