/**
 * A statement that Spark computes. To the rest of the engine its query is the scan of one table, whose rows arrive in
 * portions. So results, files on this machine and most commands need no code of their own.
 */
import { memoryTable } from '../../exec/formats/memory/table.js';
import { analyze, type Analyzed } from '../../planner/analyzer/analyze.js';
import { TsqlError } from '../../planner/errors.js';
import type { PlanReport, Progress } from '../../planner/physical/report.js';
import type { Query, Statement } from '../../planner/sql/syntax.js';
import type { SessionCatalog } from '../catalog/catalog.js';
import type { OpenTables, TablesContext } from '../catalog/open-tables.js';
import { Execution, type Call, type Rows, type Runnable } from '../execution.js';
import type { FolderOutput } from '../output.js';
import type { Session } from '../session.js';
import { ClusterTable, clusterTableOf, scanOf, withTable, type Source } from './cluster-table.js';
import type { Cluster } from './cluster.js';
import { performOnCluster } from './commands.js';
import type { Operator, Relation, Text } from './connect/messages.js';
import { download, valuesOf } from './download.js';
import { INPUT, over } from './files/reading.js';
import { isClusterPath } from './files/schemes.js';
import { writeOnCluster } from './files/write.js';
import { Link } from './link.js';
import { reportOfMetrics, reportOfText } from './plan-report.js';
import { projectionSql } from './push-down.js';
import { ClusterTables } from './tables.js';
import { Translation } from './translation.js';
import { Uploads } from './upload.js';

/** Each portion ends a row group of Parquet, and small ones are slow to read. */
const PARQUET_PORTION_BYTES = 2 ** 24;

export class ClusterExecution extends Execution {
  readonly link: Link;
  private readonly checkpoints: Text[] = [];

  constructor(session: Session, call: Call, cluster: Cluster) {
    super(session, call);
    const { settings, warn, controller } = this;
    const onProgress = (progress: Progress): void => super.tellProgress(progress);
    this.link = new Link(cluster, { settings, warn, signal: controller.signal, onProgress });
  }

  override async perform(statement: Statement): Promise<Rows> {
    return performOnCluster(statement, this, (own) => super.perform(own));
  }

  override rowsOf(query: Query): Rows {
    return async () => {
      try {
        const source = await this.translate({ kind: 'query', query });
        return scanOf(new ClusterTable('the result', await this.link.fieldsOf(source.outline), source));
      } catch (error) {
        throw await this.inOwnWords(error, query);
      }
    };
  }

  translate(statement: Statement): Promise<Source> {
    return new Translation(this).translate(statement);
  }

  override runnable(analyzed: Analyzed): Runnable {
    const table = clusterTableOf(analyzed.plan);
    if (!table) return super.runnable(analyzed);
    return {
      fields: analyzed.columns.map(({ name, type }) => ({ name, type })),
      batches: () => this.inPortions(analyzed, 0, (portion) => portion.batches()),
      pieces: (encoding) => {
        const bytes = encoding.format === 'parquet' ? PARQUET_PORTION_BYTES : 0;
        return this.inPortions(analyzed, bytes, (portion) => portion.pieces(encoding));
      },
    };
  }

  /** Any column may fail, so rows are only left on the cluster when none is asked for. */
  override async count(rows: Rows): Promise<number> {
    const analyzed = await this.retrying(rows);
    const table = analyzed.columns.length === 0 ? clusterTableOf(analyzed.plan) : undefined;
    if (!table) return super.count(rows);
    const [[count]] = await valuesOf(over(await table.source.load(), `SELECT count(*) FROM ${INPUT}`), this.link);
    return Number(count);
  }

  override report(rows: Rows, { analyze }: { analyze: boolean }): Promise<PlanReport> {
    return this.retrying(async () => {
      const query = await this.relationOf(await rows());
      if (!analyze) return reportOfText(await this.link.explain(query, 'simple'));
      let operators: readonly Operator[] = [];
      for await (const { metrics } of this.link.execute({ query })) operators = metrics?.operators ?? operators;
      return reportOfMetrics(operators);
    });
  }

  override saveElsewhere(rows: Rows, output: FolderOutput): Promise<number> | undefined {
    if (!isClusterPath(output.path)) return undefined;
    // Only the loading is ever done again. The write itself is not.
    const load = (): Promise<Relation> => this.retrying(async () => this.relationOf(await rows()));
    return writeOnCluster(load, output, { link: this.link, guard: this.session.guard });
  }

  /** Lets go of the rows when the statement ends. */
  untilEnd(checkpoint: Text): Text {
    this.checkpoints.push(checkpoint);
    return checkpoint;
  }

  override end(): void {
    for (const checkpoint of this.checkpoints.splice(0)) this.link.cluster.spark.forget(checkpoint);
    super.end();
  }

  protected override openTables(catalog: SessionCatalog, context: TablesContext): OpenTables {
    return new ClusterTables(catalog, context, () => this.link);
  }

  /** The stages that are told of are Spark's, and not the little ones that upload or encode here. */
  protected override tellProgress(): void {}

  private async *inPortions<T>(
    { plan, columns }: Analyzed,
    portionBytes: number,
    use: (portion: Runnable) => AsyncIterable<T>,
  ): AsyncIterable<T> {
    const { name, fields, source } = clusterTableOf(plan)!;
    for await (const rows of download(await source.load(), this.link, { fields, portionBytes })) {
      yield* use(super.runnable({ plan: withTable(plan, memoryTable(name, rows)), columns }));
    }
  }

  /** The rows as Spark can use them. Those that have to be computed here are uploaded. */
  private async relationOf(analyzed: Analyzed): Promise<Relation> {
    const table = clusterTableOf(analyzed.plan);
    if (table && analyzed.plan.kind === 'scan') return table.source.load();
    const sql = table && projectionSql(analyzed);
    if (table && sql) return over(await table.source.load(), sql);
    return new Uploads(this.link).send('the rows to write', this.runnable(analyzed));
  }

  /** Where our own analysis finds the same fault, its message has the place in the user's text, and a hint. */
  private async inOwnWords(error: unknown, query: Query): Promise<unknown> {
    if (!(error instanceof TsqlError) || /^(REMOTE_|CANCELLED|NOT_IMPLEMENTED)/.test(error.code)) return error;
    const own = await analyze(query, { ...this.environment, dataFrames: undefined }).catch((fault: unknown) => fault);
    const classOf = ({ code }: TsqlError): string => code.split('.')[0];
    return own instanceof TsqlError && classOf(own) === classOf(error) ? own : error;
  }
}
