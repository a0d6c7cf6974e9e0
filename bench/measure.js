// Times one work on tsql and its rivals, which take turns.
//
// A work is { name, ...contestant }, and what it says holds for every contestant. It may also have:
//   tsql, duckdb, spark…  what differs for that engine
//   baseline              one more rival: tsql with these differences and a `label`. `unchecked` if its answer differs
//   oracle                SQL that DuckDB runs once for the right answer
//   goal                  the most that tsql's time may be, as a share of the baseline's, or else of DuckDB's
//   goalMilliseconds      a goal that needs no rival
//
// A contestant has:
//   tables                by name: a path, { inMemory: path }, or an array of objects
//   sql                   what is timed. With `storeAs` its result stays in the engine, under that name
//   calls                 parameters for many calls of `sql`. `tablesOfEachCall` are made again for each, and timed
//   command               in place of `sql`, the arguments of a whole Node process
//   check                 SQL or a command, run untimed, for the answer of work that stores or writes
//   threads, memory, conf, udfs (the URL of a module with registerUdfs), runs, warmUps
import { firstMismatch } from './answers.js';
import { median } from './statistics.js';

const THREADS = 2;

/** One contestant's runs of a work. The first failure ends them. */
class Entry {
  outcomes = [];

  constructor(contestant) {
    this.contestant = contestant;
  }

  get isDone() {
    const { warmUps, runs } = this.contestant;
    return this.failure !== undefined || this.outcomes.length === warmUps + runs;
  }

  async takeTurn(sessions) {
    const { sql, calls, tablesOfEachCall, storeAs, command, check } = this.contestant;
    try {
      const session = await sessions.of(this.contestant);
      if (this.outcomes.length === 0) session.resetPeak();
      this.outcomes.push(await session.run({ sql, calls, tablesOfEachCall, storeAs, command, check }));
      this.peakBytes = session.peakBytes();
      this.version = session.version;
    } catch (error) {
      this.failure = error.message.trim().split('\n')[0].slice(0, 160);
    }
  }

  /** Every run is held to `expected`, where there is one. */
  result(expected) {
    const { label, threads, warmUps, unchecked } = this.contestant;
    if (this.failure !== undefined) return { label, failure: this.failure };
    const all = this.outcomes.map(({ milliseconds }) => milliseconds);
    const times = all.slice(warmUps);
    const checked = expected && !unchecked ? this.outcomes : [];
    const mismatch = checked.map(({ rows }) => firstMismatch(expected, rows)).find(Boolean);
    const { version, peakBytes } = this;
    return { label, version, threads, warmUps, first: all[0], median: median(times), times, peakBytes, mismatch };
  }
}

async function answerOfOracle({ tables, oracle }, sessions) {
  const session = await sessions.of({ label: 'oracle', engine: 'duckdb', threads: THREADS, tables });
  return (await session.run({ sql: oracle })).rows;
}

/** `rounds` are the runs and warm-ups asked for, which override the work's. tsql's result comes first. */
export async function measure(work, { peers, sessions, rounds }) {
  const common = { threads: THREADS, runs: 5, warmUps: 3, ...work, ...rounds };
  const contestants = [
    { ...common, label: 'tsql', engine: 'tsql', ...work.tsql },
    ...(work.baseline ? [{ ...common, engine: 'tsql', ...work.baseline }] : []),
    ...peers.map((peer) => ({ ...common, ...peer, ...work[peer.engine] })),
  ];
  const entries = contestants.map((contestant) => new Entry(contestant));
  while (entries.some((entry) => !entry.isDone)) {
    for (const entry of entries) if (!entry.isDone) await entry.takeTurn(sessions);
  }
  const expected = work.oracle ? await answerOfOracle(work, sessions) : entries[0].outcomes[0]?.rows;
  const { name, goal, goalMilliseconds, baseline } = work;
  const goals = { tsql: goalMilliseconds, [baseline?.label ?? 'DuckDB']: goal };
  return {
    name,
    results: entries.map((entry) => ({ ...entry.result(expected), goal: goals[entry.contestant.label] })),
  };
}
