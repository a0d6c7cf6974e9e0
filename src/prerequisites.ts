/** The queries that must run before one with DataFrames can: for a cache, the values of a pivot, or `validate`. */
import type { Analyzed } from '../planner/analyzer/analyze.js';
import type { Cached, Check, DataFrameHost } from '../planner/analyzer/dataframe/host.js';
import { limitExceeded } from '../planner/errors.js';
import { literal, type Literal } from '../planner/logical/expression.js';
import type { DataFrame } from '../planner/sql/syntax.js';
import type { Value } from '../planner/types.js';
import { rowReader } from '../exec/vector/values.js';
import type { Contents, Slot } from './cache.js';
import type { Entry } from './catalog/entry.js';
import type { Execution, Rows, Runnable } from './execution.js';
import { toText } from './result/to-js.js';

const PIVOT_LIMIT = { key: 'spark.sql.pivotMaxValues', byDefault: 10_000 };

/** A pivot keeps the columns that it first had. */
const pivotValues = new WeakMap<DataFrame, readonly Literal[]>();

export class Prerequisites implements DataFrameHost {
  /** The cached DataFrame that this very query computes. */
  filling?: DataFrame;
  private readonly held = new Set<Contents>();
  private empty: Slot[] = [];
  private checks: Check[] = [];

  constructor(private readonly execution: Execution) {}

  findCached(frame: DataFrame): Cached | undefined {
    const slot = frame === this.filling ? undefined : this.execution.session.cache.find(frame);
    if (slot && !slot.contents) this.empty.push(slot);
    if (!slot?.contents) return undefined;
    const { rows, shape, warnings } = slot.contents;
    if (!this.held.has(slot.contents)) rows.hold();
    this.held.add(slot.contents);
    for (const warning of warnings) this.execution.warn(warning);
    return { table: rows.table, shape };
  }

  async valuesOf(frame: DataFrame): Promise<readonly Literal[]> {
    const values = pivotValues.get(frame) ?? (await this.listValues(frame));
    pivotValues.set(frame, values);
    return values;
  }

  require(check: Check): void {
    this.checks.push(check);
  }

  /** Analyzes the query, and again after each cache that it turns out to need. Then makes its checks. */
  async meet(rows: Rows): Promise<Analyzed> {
    for (;;) {
      [this.empty, this.checks] = [[], []];
      const analyzed = await rows();
      if (this.empty.length === 0) {
        for (const check of this.checks) await this.make(check);
        return analyzed;
      }
      await this.execution.session.cache.fill(this.empty[0], this.execution);
    }
  }

  /** The tables that the query reads, itself or through a cache. */
  sources(): Set<Entry> {
    return new Set([...this.execution.tables.read, ...[...this.held].flatMap(({ sources }) => [...sources])]);
  }

  end(): void {
    for (const { rows } of this.held) rows.release();
    this.held.clear();
  }

  private async make({ offenders, failure }: Check): Promise<void> {
    const rows = await valueRows(this.execution.runnable(offenders));
    const texts = offenders.columns.map(({ type }) => toText(type, this.execution.settings));
    if (rows.length > 0) throw failure(rows.map((row) => row.map((value, i) => texts[i](value))));
  }

  private listValues(frame: DataFrame): Promise<Literal[]> {
    const { settings, warn } = this.execution;
    const limit = Number(settings.conf[PIVOT_LIMIT.key]) || PIVOT_LIMIT.byDefault;
    const firsts: DataFrame = { ...frame, input: frame, step: { kind: 'limit', limit: limit + 1, offset: 0 } };
    return this.execution.aside({ warn }, (execution) =>
      execution.use(execution.rowsOf(firsts), async (query) => {
        const rows = await valueRows(query);
        if (rows.length <= limit) return rows.map(([value]) => literal(value, query.fields[0].type));
        throw limitExceeded({
          message: `The column to pivot on has over ${limit} values.`,
          hint: `List those that you want, or raise ${PIVOT_LIMIT.key}.`,
        });
      }),
    );
  }
}

async function valueRows(query: Runnable): Promise<Value[][]> {
  const rows: Value[][] = [];
  for await (const { batch } of query.batches()) {
    const readers = batch.columns.map(rowReader);
    for (let row = 0; row < batch.length; row++) rows.push(readers.map((read) => read(row)));
  }
  return rows;
}
