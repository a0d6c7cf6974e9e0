// Starts and stops the processes that contestants run in, and reads their peak memory.
import { execFileSync, fork } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';

/** Only Linux can restart the count of a process's peak memory. */
const COUNTS_MEMORY = process.platform === 'linux';

/** An engine with its tables, in a process that lasts from one work to the next as a user's session would. */
class Session {
  #child;
  #exited;
  #timeoutSeconds;
  #pid;
  version;

  static async start(settings, timeoutSeconds) {
    const session = new Session(timeoutSeconds);
    try {
      const { version, pid } = await session.#ask({ open: settings });
      session.version = version;
      session.#pid = pid;
      return session;
    } catch (error) {
      await session.stop();
      throw error;
    }
  }

  constructor(timeoutSeconds) {
    this.#timeoutSeconds = timeoutSeconds;
    this.#child = fork(new URL('contestant.js', import.meta.url), {
      serialization: 'advanced',
      execArgv: [...process.execArgv, '--expose-gc'],
    });
    this.#exited = once(this.#child, 'exit').then(() => [{ error: 'The process died.' }]);
  }

  get isAlive() {
    return this.#child.connected;
  }

  run(task) {
    return this.#ask({ run: task });
  }

  resetPeak() {
    if (COUNTS_MEMORY) writeFileSync(`/proc/${this.#pid}/clear_refs`, '5');
  }

  peakBytes() {
    if (!COUNTS_MEMORY) return undefined;
    return 1024 * /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${this.#pid}/status`, 'utf8'))[1];
  }

  async stop() {
    if (this.isAlive && this.#pid) process.kill(this.#pid);
    this.#child.kill();
    await this.#exited;
  }

  async #ask(message) {
    let isLate = false;
    const timer = setTimeout(() => {
      isLate = true;
      this.stop();
    }, this.#timeoutSeconds * 1000);
    this.#child.send(message);
    const [reply] = await Promise.race([once(this.#child, 'message'), this.#exited]);
    clearTimeout(timer);
    if (reply.error) throw new Error(isLate ? `It took over ${this.#timeoutSeconds} s.` : reply.error);
    return reply;
  }
}

/** Stands in for a session where each run is a whole process, whose lines of output are the answer. */
const wholeProcess = {
  run({ command, check }) {
    const outputOf = (args) => execFileSync(process.execPath, args, { encoding: 'utf8' });
    const start = performance.now();
    const output = outputOf(command);
    const milliseconds = performance.now() - start;
    const lines = (check ? outputOf(check) : output).trim().split('\n');
    return { milliseconds, rows: lines.map((line) => [line]) };
  },
  resetPeak() {},
  peakBytes() {},
};

/** A session for each contestant's label, kept for as long as its settings and tables stay the same. */
export class Sessions {
  #byLabel = new Map();
  #timeoutSeconds;

  constructor(timeoutSeconds) {
    this.#timeoutSeconds = timeoutSeconds;
  }

  async of(contestant) {
    if (contestant.command) return wholeProcess;
    const { engine, threads, memory, conf, udfs, python, streaming, tables } = contestant;
    const settings = { engine, threads, memory, conf, udfs, python, streaming, tables };
    const key = JSON.stringify(settings);
    const last = this.#byLabel.get(contestant.label);
    if (last?.key === key && last.session.isAlive) return last.session;
    await last?.session.stop();
    const session = await Session.start(settings, this.#timeoutSeconds);
    this.#byLabel.set(contestant.label, { key, session });
    return session;
  }

  async stop() {
    for (const { session } of this.#byLabel.values()) await session.stop();
    this.#byLabel.clear();
  }
}
