/** One session on the server, and the requests that can be made in it. */
import { createHash, randomUUID } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { cancelledError } from '../../../exec/task.js';
import type { Field } from '../../../planner/types.js';
import { onAbort, unlessAborted } from '../../abort.js';
import type { Address } from './address.js';
import { Channel } from './channel.js';
import { isSessionLost, unavailable } from './errors.js';
import {
  EXPLAIN_MODES,
  INTERRUPT_ONE_OPERATION,
  pairsOf,
  type Method,
  type Outcome,
  type Plan,
  type Relation,
  type Request,
  type Response,
  type Text,
} from './messages.js';
import { Operation } from './operation.js';
import { SharedConf, type Conf } from './shared-conf.js';
import { fieldsOf } from './types.js';
import { PATIENCE_SECONDS, Watchdog } from './watchdog.js';

/** On whose behalf a request is made. */
export interface Asker {
  readonly conf: Conf;
  readonly signal: AbortSignal;
  warn(message: string): void;
}

/** How long a request that only tidies up is waited for. */
const TIDYING_MS = 3000;

export class SparkSession {
  /** The server no longer has the session, or cannot be reached in it. */
  isLost = false;
  readonly #address: Address;
  private readonly channel: Channel;
  private readonly id = randomUUID();
  /** Sent back with each request, so that a restarted server refuses it, and does not run it under its own settings. */
  private serverSession?: string;
  private readonly sharedConf = new SharedConf();
  private confKeys: readonly string[] = [];
  private readonly uploaded = new Set<string>();
  private readonly tidyings = new Set<Promise<unknown>>();
  private readonly watchdog = new Watchdog({
    probe: () => this.onlyAnswer('Config', { change: { get: { keys: [] } } }),
    giveUp: () => this.giveUp(),
  });

  constructor(address: Address) {
    this.#address = address;
    this.channel = new Channel(address);
  }

  async fieldsOf(query: Relation, asker: Asker): Promise<Field[]> {
    return fieldsOf((await this.analyze({ schema: { plan: { query } } }, asker)).schema.type);
  }

  async explain(query: Relation, mode: keyof typeof EXPLAIN_MODES, asker: Asker): Promise<string> {
    return (await this.analyze({ explain: { plan: { query }, mode: EXPLAIN_MODES[mode] } }, asker)).explain.text;
  }

  /** As URLs. Spark leaves out those that only a subquery reads. */
  async inputFiles(query: Relation, asker: Asker): Promise<string[]> {
    return (await this.analyze({ inputFiles: { plan: { query } } }, asker)).inputFiles.keys;
  }

  /** Leaving the loop, for whatever reason, stops the work on the server. */
  async *execute(plan: Plan, asker: Asker): AsyncIterable<Outcome> {
    const releaseConf = await this.holdConf(asker);
    const id = randomUUID();
    const operation = new Operation(plan, {
      execute: (signal) => this.answers('ExecutePlan', { plan, operation: id }, signal),
      interrupt: () => this.tidy('Interrupt', { scope: INTERRUPT_ONE_OPERATION, operation: id }),
    });
    const stop = (): void => this.beforeClose(operation.stop());
    // The reader may be busy, and not learn of the signal for long.
    const stopListening = onAbort(asker.signal, stop);
    try {
      for (;;) {
        const outcome = await this.watchdog.during(unlessAborted(operation.next(), asker.signal));
        if (!outcome) break;
        // The schema comes before the query is planned.
        if (!outcome.schema) releaseConf();
        yield outcome;
      }
    } finally {
      releaseConf();
      stopListening();
      stop();
    }
  }

  /** Gives the names by which a relation can refer to the blocks. What the session already has is not sent again. */
  async upload(blocks: readonly Uint8Array[], { signal }: Asker): Promise<string[]> {
    const hashes = blocks.map((block) => createHash('sha256').update(block).digest('hex'));
    const fresh = new Map(hashes.map((hash, i) => [hash, blocks[i]] as const).filter(([it]) => !this.uploaded.has(it)));
    if (fresh.size === 0) return hashes;
    const artifacts = Array.from(fresh, ([hash, data]) => ({
      name: `cache/${hash}`,
      content: { data, crc: crc(data) },
    }));
    const { receipts } = await this.ask('AddArtifacts', { batch: { artifacts } }, signal);
    if (!receipts.every(({ isIntact }) => isIntact)) throw unavailable(this.#address.target, 'an upload was damaged');
    for (const hash of fresh.keys()) this.uploaded.add(hash);
    return hashes;
  }

  forget(checkpoint: Text): void {
    const plan = { command: { forget: { checkpoint } } };
    this.beforeClose(this.tidy('ExecutePlan', { plan, operation: randomUUID() }));
  }

  /** The server stops the session's queries, and drops its uploads and checkpoints. */
  async close(): Promise<void> {
    await Promise.all(this.tidyings);
    this.beforeClose(this.tidy('ReleaseSession', {}));
    this.isLost = true;
    await Promise.all(this.tidyings);
    this.channel.close(cancelledError());
  }

  /** Sends a request whose answer nobody needs. If it fails, the server tidies up when the session expires. */
  private async tidy<M extends Method>(method: M, request: Request<M>): Promise<void> {
    if (this.isLost || this.serverSession === undefined) return;
    await this.ask(method, request, AbortSignal.timeout(TIDYING_MS)).catch(() => {});
  }

  private beforeClose(work: Promise<void>): void {
    this.tidyings.add(work);
    void work.finally(() => this.tidyings.delete(work));
  }

  private async analyze(request: Request<'AnalyzePlan'>, asker: Asker): Promise<Response<'AnalyzePlan'>> {
    const releaseConf = await this.holdConf(asker);
    return this.ask('AnalyzePlan', request, asker.signal).finally(releaseConf);
  }

  private async holdConf(asker: Asker): Promise<() => void> {
    const held = this.sharedConf.hold(asker.conf, () => this.configure(asker));
    try {
      return await unlessAborted(held, asker.signal);
    } catch (error) {
      void held.then(
        (release) => release(),
        () => {},
      );
      throw error;
    }
  }

  /** Other queries may be waiting for this too, so the asker cannot cancel it. */
  private async configure({ conf, warn }: Asker): Promise<void> {
    const stale = this.confKeys.filter((key) => !conf.has(key));
    if (stale.length > 0) await this.ask('Config', { change: { unset: { keys: stale } } });
    const { warnings } = await this.ask('Config', { change: { set: { pairs: pairsOf(conf), isLenient: true } } });
    const refused = new Set(warnings.flatMap((warning) => /^Failed to set (\S+)/.exec(warning)?.[1] ?? []));
    for (const key of refused) warn(`Spark ignored ${key}: its value is invalid, or is fixed when the cluster starts.`);
    this.confKeys = [...conf.keys()].filter((key) => !refused.has(key));
  }

  private ask<M extends Method>(method: M, request: Request<M>, signal?: AbortSignal): Promise<Response<M>> {
    return this.watchdog.during(this.onlyAnswer(method, request, signal));
  }

  private async onlyAnswer<M extends Method>(
    method: M,
    request: Request<M>,
    signal?: AbortSignal,
  ): Promise<Response<M>> {
    const answers: Response<M>[] = [];
    for await (const answer of this.answers(method, request, signal)) answers.push(answer);
    if (answers.length === 0) throw unavailable(this.#address.target, 'the server gave an empty answer');
    return answers[0];
  }

  private async *answers<M extends Method>(
    method: M,
    request: Request<M>,
    signal?: AbortSignal,
  ): AsyncGenerator<Response<M>, void> {
    const { user = process.env.USER ?? 'tsql', agent = 'tsql' } = this.#address;
    const identity = { session: this.id, serverSession: this.serverSession, user: { text: user }, client: agent };
    try {
      for await (const answer of this.channel.call(method, { ...identity, ...request }, signal)) {
        this.serverSession ??= answer.serverSession || undefined;
        yield answer;
      }
    } catch (error) {
      this.isLost ||= isSessionLost(error);
      throw error;
    }
  }

  private giveUp(): void {
    this.isLost = true;
    this.channel.close(unavailable(this.#address.target, `there was no answer for ${PATIENCE_SECONDS} seconds`));
  }
}

/** Not every Node 20 has `zlib.crc32`, but a gzip file ends with the CRC and the length. */
function crc(data: Uint8Array): number {
  const stored = gzipSync(data, { level: 0 });
  return stored.readUInt32LE(stored.length - 8);
}
