/** Accumulators that run on JS values: the long tail of aggregate functions, FIRST and LAST, and nested extremes. */
import { internalError } from '../../../planner/errors.js';
import type { SortKey } from '../../../planner/logical/expression.js';
import { sortKeysOf } from '../../../planner/physical/accumulators.js';
import type { Accumulator } from '../../../planner/physical/plan.js';
import type { Settings } from '../../../planner/settings.js';
import type { DataType, Value } from '../../../planner/types.js';
import { accumulatorOf, type Accumulator as Fold } from '../../functions/registry.js';
import { comparator, type Key, keyOf } from '../../functions/values/compare.js';
import { uint32 } from '../../memory/heap.js';
import type { Task } from '../../task.js';
import { rowReader, vectorOf } from '../../vector/values.js';
import type { FlatVector } from '../../vector/vector.js';
import { ChargedFold } from './charged-fold.js';
import { ONE_GROUP, type GroupedRows, type States } from './states.js';

type Row = readonly Value[];
type RowOrder = (a: Row, b: Row) => number;

/** A guess at what JS spends on one group's state. */
const BYTES_PER_STATE = 64;

function picking(replaces: (value: Value, held: Value) => boolean, passesOverNulls: boolean): Fold {
  return {
    start: () => undefined,
    held: (held) => (held === undefined ? 0 : 1),
    add(held, [value]) {
      if (value === null && passesOverNulls) return held;
      return held === undefined || replaces(value, held as Value) ? value : held;
    },
    finish: (held) => (held as Value | undefined) ?? null,
  };
}

/** For window frames. Groups drop their repeats before they count. */
function countingDistinct(type: DataType): Fold {
  const identify = keyOf(type);
  return {
    start: () => new Set(),
    add: (seen, [value]) => (value === null ? seen : (seen as Set<Key>).add(identify(value))),
    finish: (seen) => BigInt((seen as Set<Key>).size),
  };
}

/** Keeps a group's rows, which end with their keys, and folds them once they are sorted. */
function inOrder(fold: Fold, keys: readonly SortKey[]): Fold {
  const orders = keys.map(({ expression, descending, nullsFirst }, i): RowOrder => {
    const compare = comparator(expression.type);
    return (left, right) => {
      const [a, b] = [left[left.length - keys.length + i], right[right.length - keys.length + i]];
      return (a === null || b === null ? !nullsFirst : descending) ? compare(b, a) : compare(a, b);
    };
  });
  return {
    start: () => [],
    add(rows, args) {
      (rows as Row[]).push([...args]);
      return rows;
    },
    finish(rows) {
      const sorted = (rows as Row[]).sort((a, b) => orders.reduce((order, compare) => order || compare(a, b), 0));
      return fold.finish(sorted.reduce((state, row) => fold.add(state, row.slice(0, -keys.length)), fold.start()));
    },
  };
}

export function foldOf({ operation, type, call }: Accumulator, settings: Settings): Fold {
  if (operation === 'first' || operation === 'last')
    return picking(() => operation === 'last', call?.ignoreNulls === true);
  if (operation === 'min' || operation === 'max') {
    const [compare, sign] = [comparator(type), operation === 'max' ? 1 : -1];
    return picking((value, held) => sign * compare(value, held) > 0, true);
  }
  if (call?.name === 'count') return countingDistinct(call.args[0].type);
  const fold = call && accumulatorOf(call, settings);
  if (!fold) throw internalError(`Nothing computes the aggregate ${call?.name ?? operation}.`);
  const keys = sortKeysOf(call);
  return keys.length > 0 ? inOrder(fold, keys) : fold;
}

export class ValueStates implements States {
  readonly takesNulls = true;
  private readonly fold: ChargedFold;
  private readonly states: unknown[] = [];

  constructor(
    private readonly accumulator: Accumulator,
    private readonly task: Task,
  ) {
    this.fold = new ChargedFold(foldOf(accumulator, task.settings), task);
  }

  get byteLength(): number {
    return this.states.length * BYTES_PER_STATE + this.fold.byteLength;
  }

  add({ groups, length, args }: GroupedRows, groupCount: number): void {
    const { fold, states } = this;
    while (states.length < groupCount) states.push(fold.start());
    const readers = args.map(rowReader);
    const values = new Array<Value>(readers.length);
    const keepsFirst = this.accumulator.operation === 'first';
    for (let row = 0; row < length; row++) {
      const group = groups === ONE_GROUP ? 0 : uint32[groups / 4 + row];
      if (keepsFirst && states[group] !== undefined) continue;
      for (let i = 0; i < readers.length; i++) values[i] = readers[i](row);
      states[group] = fold.add(states[group], values);
    }
  }

  read(start: number, length: number): FlatVector {
    const values = this.states.slice(start, start + length).map((state) => this.fold.finish(state));
    return vectorOf(this.accumulator.type, values, this.task.scratch);
  }

  clear(): void {
    this.states.length = 0;
    this.fold.free();
  }

  free(): void {
    this.clear();
  }
}
