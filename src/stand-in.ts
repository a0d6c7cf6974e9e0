/** Runs plans naively until the scheduler exists. */
import type { Encoding, Piece, ReadableTable } from '../exec/formats/format.js';
import { loadEncoder, loadReader } from '../exec/formats/registry.js';
import { compilePredicate, compileProjection } from '../exec/expression/compile.js';
import { accumulatorOf } from '../exec/functions/registry.js';
import { comparator, keyOf } from '../exec/functions/values/compare.js';
import { startLocalTask, type Task } from '../exec/task.js';
import { copyBatch } from '../exec/vector/image.js';
import { selectBatch } from '../exec/vector/select.js';
import { readValues, vectorOf } from '../exec/vector/values.js';
import type { Batch } from '../exec/vector/vector.js';
import { notImplemented } from '../planner/errors.js';
import type { AggregateCall, Expression, SortKey } from '../planner/logical/expression.js';
import { outputOf, type Plan } from '../planner/logical/plan.js';
import type { Settings } from '../planner/settings.js';
import type { Value } from '../planner/types.js';

type Row = readonly Value[];
export type PlanReport = object;
export const formatReport = (report: PlanReport): string => JSON.stringify(report);
export interface RunOptions {
  readonly settings: Settings;
  readonly signal?: AbortSignal;
  warn(message: string): void;
  beforeOutput?(tables: ReadableTable[]): Promise<void>;
}

const ids = (plan: Plan): number[] => outputOf(plan).map((column) => column.id);
function rowsOf(batches: Batch[]): Row[] {
  return batches.flatMap(({ length, columns }) => {
    const values = columns.map(readValues);
    return Array.from({ length }, (_, row) => values.map((column) => column[row]));
  });
}
function batchesOf(plan: Plan, rows: readonly Row[], task: Task): Batch[] {
  const batches: Batch[] = [];
  for (let start = 0; start < rows.length; start += task.settings.batchRows) {
    const some = rows.slice(start, start + task.settings.batchRows);
    const columns = outputOf(plan).map(({ type }, i) =>
      vectorOf(
        type,
        some.map((row) => row[i]),
        task.arena,
      ),
    );
    batches.push({ length: some.length, columns });
  }
  return batches;
}
function project(expressions: readonly Expression[], input: Plan, batches: Batch[], task: Task): Batch[] {
  const compute = compileProjection(expressions, ids(input), task);
  return batches.map((batch) => copyBatch(compute(batch), task.arena, task.scratch));
}
function order(keys: readonly SortKey[], rows: Row[]): number[] {
  const compare = keys.map((key) => comparator(key.expression.type));
  return [...rows.keys()].sort((x, y) => {
    for (const [i, { descending, nullsFirst }] of keys.entries()) {
      const [a, b] = [rows[x][i], rows[y][i]];
      const nulls = (Number(b === null) - Number(a === null)) * (nullsFirst ? 1 : -1);
      const result = a === null || b === null ? nulls : compare[i](a, b) * (descending ? -1 : 1);
      if (result) return result;
    }
    return 0;
  });
}
function aggregate(call: AggregateCall, all: Row[], settings: Settings): Value {
  const keys = call.args.map((arg) => keyOf(arg.type));
  const rows = call.distinct
    ? [...new Map(all.map((row) => [row.map((v, i) => keys[i](v)).join('\0'), row])).values()]
    : all;
  const accumulator = accumulatorOf(call, settings);
  if (accumulator)
    return accumulator.finish(rows.reduce((state, row) => accumulator.add(state, row), accumulator.start()));
  const values = rows.filter((row) => !row.includes(null)).map((row) => row[0]);
  if (call.name === 'count') return BigInt(values.length);
  if (values.length === 0) return null;
  if (call.name === 'min' || call.name === 'max')
    return values.sort(comparator(call.type)).at(call.name === 'min' ? 0 : -1) ?? null;
  if (call.name === 'sum' && call.type.kind === 'double') return values.reduce<number>((a, b) => a + Number(b), 0);
  if (call.name === 'sum') return values.reduce<bigint>((a, b) => a + BigInt(b as bigint), 0n);
  throw notImplemented(`${call.name} in the stand-in runtime`);
}

async function run(plan: Plan, task: Task): Promise<Batch[]> {
  const from = (rows: readonly Row[]): Batch[] => batchesOf(plan, rows, task);
  if (plan.kind === 'values') return from(plan.rows);
  if (plan.kind === 'range') {
    const rows: Row[] = [];
    for (let i = plan.start; (plan.step > 0 ? i < plan.end : i > plan.end) && rows.length < 2e6; i += plan.step)
      rows.push([i]);
    return from(rows);
  }
  if (plan.kind === 'scan') {
    const columns = plan.fields.map((field, i) => ({ field, type: plan.columns[i].type }));
    const context = { settings: task.settings, arena: task.arena, threads: 1 };
    const batches: Batch[] = [];
    for (const split of await (plan.table as ReadableTable).split({ columns }, context)) {
      for (const window of task.recycling((await loadReader(split.reader))(split, task))) {
        const batch = { length: window.length, columns: columns.map((_, i) => window.column(i)) };
        batches.push(copyBatch(batch, task.arena, task.scratch));
      }
    }
    return batches;
  }
  if (plan.kind === 'union') {
    const batches: Batch[][] = [];
    for (const input of plan.inputs) batches.push(await run(input, task));
    return batches.flat();
  }
  if (!('input' in plan)) throw notImplemented(`${plan.kind} in the stand-in runtime`);
  const input = await run(plan.input, task);
  const compute = (expressions: readonly Expression[]): Row[] => rowsOf(project(expressions, plan.input, input, task));
  if (plan.kind === 'hint' || plan.kind === 'shared') return input;
  if (plan.kind === 'project')
    return project(
      plan.items.map((item) => item.expression),
      plan.input,
      input,
      task,
    );
  if (plan.kind === 'filter') {
    const test = compilePredicate(plan.condition, ids(plan.input), task);
    return input.map((batch) => copyBatch(selectBatch(batch, test(batch), task.scratch), task.arena, task.scratch));
  }
  const rows = rowsOf(input);
  if (plan.kind === 'limit') return from(rows.slice(plan.offset, plan.offset + plan.limit));
  if (plan.kind === 'sort')
    return from(order(plan.keys, compute(plan.keys.map((key) => key.expression))).map((i) => rows[i]));
  if (plan.kind === 'generate') {
    const blank = plan.columns.map(() => null);
    const lists = compute([plan.source]).map(([list]) =>
      (list as Row[])?.length ? (list as Row[]) : plan.outer ? [blank] : [],
    );
    return from(lists.flatMap((list, i) => list.map((element) => [...rows[i], ...(element ?? blank)])));
  }
  if (plan.kind !== 'aggregate') throw notImplemented(`${plan.kind} in the stand-in runtime`);
  const groups = new Map<string, { key: Row; members: number[] }>(
    plan.groups.length ? [] : [['', { key: [], members: [] }]],
  );
  const keys = plan.groups.map((group) => keyOf(group.column.type));
  compute(plan.groups.map((group) => group.expression)).forEach((key, row) => {
    const id = key.map((value, i) => (value === null ? '\x01' : keys[i](value))).join('\0');
    if (!groups.has(id)) groups.set(id, { key, members: [] });
    groups.get(id)?.members.push(row);
  });
  const calls = plan.aggregates.map(({ expression: call }) => {
    const [args, passes] = [compute(call.args), call.filter && compute([call.filter])];
    const sortKeys = compute(call.orderBy?.map((key) => key.expression) ?? []);
    return (members: number[]) => {
      const sorted = order(
        call.orderBy ?? [],
        members.map((row) => sortKeys[row]),
      ).map((i) => members[i]);
      return aggregate(
        call,
        sorted.filter((row) => !passes || passes[row][0]).map((row) => args[row]),
        task.settings,
      );
    };
  });
  return from([...groups.values()].map(({ key, members }) => [...key, ...calls.map((call) => call(members))]));
}

export class Runtime {
  readonly memoryLimit: number;
  constructor(options: { threads?: number; memoryLimit?: number; tempDir?: string }) {
    this.memoryLimit = options.memoryLimit ?? 2 ** 31;
  }
  async *batches(plan: Plan, options: RunOptions): AsyncIterable<Batch> {
    const task = startLocalTask(options.settings);
    try {
      const batches = await run(plan, task);
      for (const [message, rows] of task.warnings) options.warn(rows ? `${message} (${rows} rows)` : message);
      yield* batches;
    } finally {
      task.end();
    }
  }
  async *pieces(plan: Plan, encoding: Encoding, options: RunOptions): AsyncIterable<Piece> {
    const task = startLocalTask(options.settings);
    try {
      const encoder = (await loadEncoder(encoding.format))(encoding, task);
      for await (const batch of this.batches(plan, options)) if (batch.length > 0) yield* encoder.write(batch);
      yield* encoder.flush();
      for (const message of task.warnings.keys()) options.warn(message);
    } finally {
      task.end();
    }
  }
  explain(plan: Plan, options: RunOptions & { analyze: boolean }): Promise<PlanReport> {
    throw notImplemented(`explaining ${plan.kind} (${options.analyze})`);
  }
  async close(): Promise<void> {}
}
