/** An expression of one column is computed on that column's dictionary, when that is less work than on its rows. */
import { isValueError } from '../functions/values/cast-errors.js';
import { Arena } from '../memory/arena.js';
import type { Task } from '../task.js';
import { flatten } from '../vector/flatten.js';
import { copyBatch } from '../vector/image.js';
import { rowReader } from '../vector/values.js';
import {
  ALL_VALID,
  allNull,
  dictionaryVector,
  type DictionaryVector,
  type FlatVector,
  type Vector,
} from '../vector/vector.js';
import { type Evaluate, Frame } from './frame.js';

/** A dictionary that will come again is worth computing once it has served this share of its size in rows. */
const PAYING_SHARE = 1 / 2;

export function overDictionary(evaluate: Evaluate, position: number, task: Task): Evaluate {
  const memo = new DictionaryMemo(evaluate, position, task);
  return (frame) => {
    const column = frame.column(position);
    if (column.encoding !== 'dictionary') return evaluate(frame);
    const values = memo.resultsFor(column);
    return values ? dictionaryVector(values, { rows: column.codes, count: column.length }, column) : evaluate(frame);
  };
}

class DictionaryMemo {
  private entries: FlatVector | undefined;
  private rowsSeen = 0;
  /** Null if an entry throws: no row may have it, so the rows must decide. */
  private results: FlatVector | null | undefined;
  private keepsNulls: boolean | undefined;
  private arena: Arena | undefined;

  constructor(
    private readonly evaluate: Evaluate,
    private readonly position: number,
    private readonly task: Task,
  ) {}

  resultsFor(column: DictionaryVector): FlatVector | undefined {
    if (column.validity !== ALL_VALID && !this.givesNullForNull(column)) return undefined;
    const { values, length } = column;
    if (!column.recurring) {
      const results = 2 * values.length <= length && this.attempt(values);
      return results ? flatten(results, this.task.scratch) : undefined;
    }
    if (values !== this.entries) [this.entries, this.rowsSeen, this.results] = [values, 0, undefined];
    this.rowsSeen += length;
    if (this.results === undefined && this.rowsSeen >= PAYING_SHARE * values.length) this.results = this.keep(values);
    return this.results ?? undefined;
  }

  private givesNullForNull({ type }: Vector): boolean {
    if (this.keepsNulls === undefined) {
      const result = this.attempt(allNull(type, 1, this.task.scratch));
      this.keepsNulls = result !== undefined && rowReader(result)(0) === null;
    }
    return this.keepsNulls;
  }

  private keep(entries: FlatVector): FlatVector | null {
    const results = this.attempt(entries);
    if (!results) return null;
    this.arena ??= this.task.own(new Arena(this.task.account));
    this.arena.release();
    return copyBatch({ length: results.length, columns: [results] }, this.arena, this.task.scratch).columns[0];
  }

  private attempt(entries: FlatVector): Vector | undefined {
    const columns: Vector[] = [];
    columns[this.position] = entries;
    try {
      return this.evaluate(new Frame({ length: entries.length, columns }, this.task.scratch));
    } catch (error) {
      if (isValueError(error)) return undefined;
      throw error;
    }
  }
}
