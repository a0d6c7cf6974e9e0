/** The requests of one statement, under its settings and its signal. */
import { internalError } from '../../planner/errors.js';
import type { Progress } from '../../planner/physical/report.js';
import type { Settings } from '../../planner/settings.js';
import { switchDefaults } from '../../planner/switches.js';
import type { Field } from '../../planner/types.js';
import type { Cluster } from './cluster.js';
import { isSessionLost } from './connect/errors.js';
import type { Command, EXPLAIN_MODES, Outcome, Plan, Relation, Stage, Text } from './connect/messages.js';
import type { Conf } from './connect/shared-conf.js';
import type { Asker } from './connect/spark-session.js';

export interface LinkContext extends Omit<Asker, 'conf'> {
  readonly settings: Settings;
  onProgress(progress: Progress): void;
}

/** The cluster knows best which of its catalogs comes first. */
const LEFT_TO_CLUSTER = 'spark.sql.defaultCatalog';

export class Link {
  private readonly asker: Asker;

  constructor(
    readonly cluster: Cluster,
    readonly context: LinkContext,
  ) {
    this.asker = { ...context, conf: confOf(context.settings, cluster) };
  }

  under(settings: Settings): Link {
    return new Link(this.cluster, { ...this.context, settings });
  }

  /** Every statement begins with this question, which is safe to ask again if the session has expired meanwhile. */
  async fieldsOf(relation: Relation): Promise<Field[]> {
    try {
      return await this.cluster.spark.fieldsOf(relation, this.asker);
    } catch (error) {
      if (!isSessionLost(error)) throw error;
      return this.cluster.spark.fieldsOf(relation, this.asker);
    }
  }

  explain(relation: Relation, mode: keyof typeof EXPLAIN_MODES): Promise<string> {
    return this.cluster.spark.explain(relation, mode, this.asker);
  }

  inputFiles(relation: Relation): Promise<string[]> {
    return this.cluster.spark.inputFiles(relation, this.asker);
  }

  upload(blocks: readonly Uint8Array[]): Promise<string[]> {
    return this.cluster.spark.upload(blocks, this.asker);
  }

  async *execute(plan: Plan): AsyncIterable<Outcome> {
    const ended = new Set<number>();
    for await (const outcome of this.cluster.spark.execute(plan, this.asker)) {
      if (outcome.progress) this.tell(outcome.progress.stages, ended);
      else yield outcome;
    }
  }

  async command(command: Command): Promise<Outcome[]> {
    const outcomes: Outcome[] = [];
    for await (const outcome of this.execute({ command })) outcomes.push(outcome);
    return outcomes;
  }

  /** Computes the rows, and has the executors keep them. */
  async checkpoint(input: Relation): Promise<Text> {
    const outcomes = await this.command({ checkpoint: { input, isOnExecutors: true, isEager: true } });
    const kept = outcomes.find((outcome) => outcome.kept)?.kept;
    if (!kept) throw internalError('Spark did not name the rows that it kept.');
    return kept.checkpoint;
  }

  private tell(stages: readonly Stage[], ended: Set<number>): void {
    stages
      .toSorted((a, b) => a.id - b.id)
      .forEach(({ id, tasks, finishedTasks, isDone }, i) => {
        if (ended.has(id)) return;
        if (isDone) ended.add(id);
        const fraction = isDone ? 1 : Math.min(finishedTasks / Math.max(1, tasks), 0.99);
        this.context.onProgress({ stage: i + 1, tables: [], fraction });
      });
  }
}

/** Whatever can change an answer is stated, since a cluster may have defaults of its own. */
function confOf({ conf, ansi, timeZone }: Settings, { allowedPaths }: Cluster): Conf {
  const stated = new Map([
    ...switchDefaults().filter(([key]) => key !== LEFT_TO_CLUSTER),
    ...Object.entries(conf).filter(([key]) => key.includes('.') && !key.startsWith('tsql.')),
    ['spark.sql.ansi.enabled', String(ansi)],
    ['spark.sql.session.timeZone', timeZone],
    // That has been done here, and a `${` that is left is text.
    ['spark.sql.variable.substitute', 'false'],
  ]);
  return allowedPaths ? stated.set('spark.sql.runSQLOnFiles', 'false') : stated;
}
