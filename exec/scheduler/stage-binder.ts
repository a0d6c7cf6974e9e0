/** Prepares what the tasks of one stage share: splits, chunks, broadcast tables, runtime filters and counters. */
import {
  operatorsOf,
  positionsOf,
  type Exchange,
  type Join,
  type Operator,
  type OperatorId,
  type RuntimeFilter,
  type Scan,
} from '../../planner/physical/plan.js';
import { TRUE } from '../../planner/logical/expression.js';
import { joinOutputOf } from '../../planner/physical/join/output.js';
import type { Stage } from '../../planner/physical/stages.js';
import { runsOf, totalBytes, totalRows } from '../exchange/chunks.js';
import type { ReadableTable } from '../formats/format.js';
import type { Block } from '../memory/account.js';
import { Arena } from '../memory/arena.js';
import type { Address } from '../memory/heap.js';
import type { JoinTable } from '../operators/join/table.js';
import { typesOf } from '../operators/morsel.js';
import type { Binding } from '../operators/pipeline.js';
import { boundsOf } from '../operators/scan/bounds.js';
import type { KeyFilter } from '../operators/scan/key-filter.js';
import type { Source } from '../operators/sources.js';
import type { JobSize } from './dispatcher.js';
import type { Job, JobKind, JobResult } from './jobs.js';
import type { Query } from './query.js';

/** A row of a range, or a pair of a nested loop, is about as much work as this many bytes of a file. */
const BYTES_PER_ROW = 8;
const MOST_MORSELS = 2 ** 30;

export class StageBinder {
  readonly bindings = new Map<OperatorId, Binding>();
  private readonly arena: Arena;
  private readonly blocks: Block[] = [];
  private bytes = 0;
  private morsels = 0;

  constructor(
    private readonly stage: Stage,
    private readonly query: Query,
  ) {
    this.arena = new Arena(query.account);
  }

  get size(): JobSize {
    return { bytes: this.bytes, morsels: this.morsels };
  }

  async bindAll(): Promise<void> {
    const operators = operatorsOf(this.stage.root);
    const builds = new Set(operators.flatMap((operator) => (operator.kind === 'join' ? operator.build.id : [])));
    for (const operator of operators) {
      const binding = builds.has(operator.id) ? undefined : await this.bind(operator);
      if (binding) this.bindings.set(operator.id, binding);
    }
  }

  /** Once the stage has run: gives back what it read and all that was made for it. */
  free(): void {
    for (const operator of operatorsOf(this.stage.root))
      if (operator.kind === 'exchange') this.query.stored.release(operator.stage);
    for (const block of this.blocks) this.query.account.free(block);
    this.arena.free();
  }

  private bind(operator: Operator): Binding | Promise<Binding> | undefined {
    switch (operator.kind) {
      case 'scan':
        return this.bindScan(operator);
      case 'values':
        return this.bindCounted(operator.rows.length, Infinity);
      case 'range':
        return this.bindCounted(operator.count, Math.ceil(this.query.settings.morselBytes / BYTES_PER_ROW));
      case 'exchange':
        return this.bindExchange(operator);
      case 'join':
        return operator.strategy === 'broadcast' ? this.bindBroadcast(operator) : this.bindShuffle(operator);
      case 'limit':
        return { kind: 'limit', given: this.zeros(4) };
      default:
        return undefined;
    }
  }

  private zeros(bytes: number): Address {
    return this.arena.allocateFilled(bytes, 0);
  }

  private source(morsels: number, bytes: number): Source {
    const firstOrdinal = this.morsels;
    this.morsels += morsels;
    this.bytes += bytes;
    return { counter: this.zeros(4), morsels, firstOrdinal };
  }

  private bindCounted(rows: number, wantedRows: number): Binding {
    const morselRows = Math.max(1, Math.min(wantedRows, rows), Math.ceil(rows / MOST_MORSELS));
    return { kind: 'counted', morselRows, ...this.source(Math.ceil(rows / morselRows), rows * BYTES_PER_ROW) };
  }

  private bindExchange({ stage, slices }: Exchange): Binding {
    const { stored, settings } = this.query;
    const runs =
      slices?.map((slice) => stored.chunksOf(stage, slice)) ?? runsOf(stored.chunksOf(stage), settings.morselBytes / 4);
    return { kind: 'exchange', runs, ...this.source(runs.length, totalBytes(runs.flat())) };
  }

  private async bindScan(scan: Scan): Promise<Binding> {
    const { settings, signal, threads } = this.query;
    const keyFilters: (KeyFilter | undefined)[] = [];
    for (const filter of scan.runtimeFilters) keyFilters.push(await this.keyFilter(filter));
    const columns = scan.reads.map(({ column, field }) => {
      const fromJoins = scan.runtimeFilters.flatMap(
        (filter, i) => (filter.column.id === column.id && keyFilters[i]?.bounds) || [],
      );
      return { field, type: column.type, bounds: boundsOf(column, scan.filters, fromJoins) };
    });
    const table = this.stage.tables.get(scan.id) as ReadableTable;
    const wantsNothing = columns.some(({ bounds }) => bounds?.values?.length === 0);
    const splits = wantsNothing
      ? []
      : await table.split({ columns }, { settings, signal, threads: threads.count, arena: this.arena });
    const bytes = splits.reduce((total, split) => total + split.bytes, 0);
    return { kind: 'scan', splits, keyFilters, ...this.source(scan.isOneMorsel ? 1 : splits.length, bytes) };
  }

  /** Made once, and kept until the query ends. Undefined if the join has since shuffled those rows again. */
  private async keyFilter({ stage, key }: RuntimeFilter): Promise<KeyFilter | undefined> {
    const { keyFilters, stored } = this.query;
    const name = `${stage} ${key.id}`;
    const columns = stored.find(stage)?.stage.root.columns;
    if (columns && !keyFilters.has(name)) {
      const input = {
        types: typesOf(columns),
        position: positionsOf([key], columns)[0],
        chunks: stored.chunksOf(stage),
      };
      const [{ result }] = await this.query.run({ kind: 'buildKeyFilter', input }, { bytes: 0, morsels: 1 });
      keyFilters.set(name, result);
    }
    return keyFilters.get(name);
  }

  private async bindBroadcast(join: Join): Promise<Binding> {
    const before = this.query.account.usedBytes;
    const table = await this.buildTable(join);
    this.query.metrics.noteTable(join.id, this.query.account.usedBytes - before);
    this.query.stored.release(join.build.stage);
    const triesEveryPair = join.lookups.some(({ keys, bounds }) => keys.length + bounds.length === 0);
    if (triesEveryPair) this.bytes += join.probe.estimatedRows * table.rows.length * BYTES_PER_ROW;
    return { kind: 'broadcast', table, marks: this.marksFor(join, table.rows.length), probing: this.zeros(8) };
  }

  private async buildTable({ build, lookups, nearest }: Join): Promise<JoinTable> {
    const chunks = this.query.stored.chunksOf(build.stage);
    const bytes = totalBytes(chunks);
    const spec = {
      build,
      lookups: lookups.map((lookup) => ({ ...lookup, probeFilter: TRUE, residual: TRUE })),
      nearest,
    };
    if (bytes <= this.query.settings.morselBytes / 8) {
      const input = { spec, chunks, counter: this.zeros(4) };
      return (await this.runKeeping({ kind: 'buildTable', input }, { bytes, morsels: 1 }))[0];
    }
    const [table] = await this.runKeeping({ kind: 'allocateTable', input: { spec, chunks } }, { bytes: 0, morsels: 1 });
    let rows = 0;
    const parts = runsOf(chunks, this.query.settings.morselBytes / 8).map((run) => {
      rows += totalRows(run);
      return { chunks: run, firstRow: rows - totalRows(run) };
    });
    await this.runKeeping(
      { kind: 'fillTable', input: { table, parts, counter: this.zeros(4) } },
      { bytes, morsels: parts.length },
    );
    const maySort = lookups.some(({ bounds }) => bounds.length > 0);
    const [finished] = await this.runKeeping(
      { kind: 'finishTable', input: table },
      { bytes: maySort ? bytes : 0, morsels: 1 },
    );
    return finished;
  }

  private bindShuffle(join: Join): Binding {
    const { partitions } = this.query.stored.get(join.build.stage);
    const chunks = partitions.flat();
    this.bytes += totalBytes(chunks);
    return {
      kind: 'shuffle',
      partitions,
      marks: this.marksFor(join, totalRows(chunks)),
      partsDone: this.zeros(4 * partitions.length),
    };
  }

  private marksFor(join: Join, rows: number): Address {
    return joinOutputOf(join).buildRows === 'none' ? 0 : this.zeros(rows);
  }

  /** Runs a job whose results last as long as the stage. */
  private async runKeeping<K extends JobKind>(job: Job<K>, size: JobSize): Promise<JobResult<K>[]> {
    const outcomes = await this.query.run(job, size);
    for (const { kept } of outcomes) this.blocks.push(...kept);
    return outcomes.map(({ result }) => result);
  }
}
