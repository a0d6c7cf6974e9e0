/** Shrinks a batch with few groups to one row for each, before it reaches the states. See tally.ts among the kernels. */
import { BIGINT } from '../../../planner/types.js';
import type { Arena } from '../../memory/arena.js';
import { kernels, type Address } from '../../memory/heap.js';
import { storageOf } from '../../vector/storage.js';
import { flatVector, type FlatVector, type Vector } from '../../vector/vector.js';

const BYTES_PER_GROUP = 32;
const LEAST_ROWS_PER_GROUP = 32;

/** The group of each row of a batch. Its tallies are in scratch memory. */
export class Tally {
  private counts: FlatVector | undefined;

  private constructor(
    private readonly groups: Address,
    private readonly rows: number,
    private readonly groupCount: number,
    private readonly scratch: Arena,
  ) {}

  /** Undefined where there are too many groups for it to pay. */
  static of(groups: Address, rows: number, groupCount: number, scratch: Arena): Tally | undefined {
    return rows >= LEAST_ROWS_PER_GROUP * groupCount && rows <= 2 ** 16
      ? new Tally(groups, rows, groupCount, scratch)
      : undefined;
  }

  /** The rows of each group, counted once for all accumulators. */
  rowCounts(): FlatVector {
    if (this.counts) return this.counts;
    const tallies = this.newTallies();
    kernels.tallyRows(this.groups, this.rows, tallies);
    return (this.counts = this.folded(tallies));
  }

  /** The sum of each group, if the values are 64-bit integers that are not huge. */
  sums(vector: Vector): FlatVector | undefined {
    const values = vector.encoding === 'dictionary' || vector.encoding === 'narrow' ? vector.values : vector;
    if (values.encoding !== 'flat' || storageOf(values.type) !== 'i64') return undefined;
    const tallies = this.newTallies();
    const codes = vector.encoding === 'dictionary' ? vector.codes : 0;
    return kernels.tallyValues(this.groups, values.data, codes, this.rows, tallies) ? this.folded(tallies) : undefined;
  }

  private newTallies(): Address {
    return this.scratch.allocateFilled(BYTES_PER_GROUP * this.groupCount, 0);
  }

  private folded(tallies: Address): FlatVector {
    kernels.foldTallies(tallies, this.groupCount);
    return flatVector(BIGINT, this.groupCount, tallies);
  }
}
