/** The Python process that runs `driver/`, with the JVM that it starts. Neither outlives this process. */
import { spawn, type ChildProcess } from 'node:child_process';
import { createInterface } from 'node:readline';
import type { Duplex } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { TsqlError } from '../../../planner/errors.js';

const LAST_LINES = 8;
const INSTALL_HINT = `Python and Scala transformers need Java 17 or later, and PySpark: pip install pyspark
It is looked for in SPARK_HOME, and in the Python that PYSPARK_PYTHON names, or else in python3.
In TypeScript, a transformer needs neither:
  type = TypeScriptCodeDfTransformer
  code = """(engine, options, df, dataObjectId) => df.filter("qty > 0")"""`;

export class DriverProcess {
  private readonly child: ChildProcess;
  private readonly socket: Duplex;
  private readonly replies: AsyncIterator<string>;
  /** Resolves to how the process ended, once all that it wrote has been read. */
  private readonly ended: Promise<string>;
  private isReady = false;
  /** Spark is talkative as it starts, which matters only if it fails to. */
  private startLog = '';

  constructor(env: NodeJS.ProcessEnv) {
    const python = process.env.PYSPARK_PYTHON || 'python3';
    // Standard output is for results, so what the code prints goes to standard error.
    this.child = spawn(python, ['-B', fileURLToPath(new URL('pyspark-driver', import.meta.url))], {
      env: { ...process.env, ...env },
      stdio: ['ignore', process.stderr, 'pipe', 'pipe'],
      detached: true,
    });
    this.ended = new Promise((resolve) => {
      this.child.on('error', (error) => resolve(`${python} cannot be run (${error.message}).`));
      this.child.on('close', (status, signal) => resolve(`${python} ended with ${signal ?? `status ${status}`}.`));
    });
    this.child.on('exit', this.kill);
    this.child.stderr?.setEncoding('utf8').on('data', (text: string) => {
      if (this.isReady) process.stderr.write(text);
      else this.startLog += text;
    });
    // A broken socket ends the replies, and `ask` reports that.
    this.socket = (this.child.stdio[3] as Duplex).on('error', () => {});
    this.replies = createInterface({ input: this.socket })[Symbol.asyncIterator]();
    // First in line, so that Spark writes no more when its folder is removed.
    process.prependListener('exit', this.kill);
  }

  /** One request at a time. The process is ready once it has answered the first. */
  async ask<Reply>(request: object): Promise<Reply> {
    this.socket.write(`${JSON.stringify(request)}\n`);
    const reply = await Promise.race([this.replies.next(), this.ended]).catch(() => undefined);
    if (typeof reply !== 'object' || reply.done) throw this.failure(await this.ended);
    this.isReady = true;
    return JSON.parse(reply.value) as Reply;
  }

  async stop(): Promise<void> {
    this.kill();
    await this.ended;
  }

  /** The JVM is in the process group of the driver. It keeps nothing that is worth an orderly end. */
  private readonly kill = (): void => {
    process.off('exit', this.kill);
    this.child.off('exit', this.kill);
    try {
      if (this.child.pid) process.kill(-this.child.pid, 'SIGKILL');
    } catch {
      // The group is gone, or the system has none.
      this.child.kill('SIGKILL');
    }
  };

  private failure(ending: string): TsqlError {
    if (this.isReady) return new TsqlError('USER_CODE_FAILED', { message: `PySpark has stopped: ${ending}` });
    const reason = this.startLog.trim().split('\n').slice(-LAST_LINES).join('\n') || ending;
    return new TsqlError('PYSPARK_NOT_AVAILABLE', {
      message: `PySpark cannot be started. ${reason}`,
      hint: INSTALL_HINT,
    });
  }
}
