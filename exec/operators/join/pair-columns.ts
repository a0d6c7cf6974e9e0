import type { Column } from '../../../planner/logical/expression.js';
import { positionsOf, type Join } from '../../../planner/physical/plan.js';
import type { Task } from '../../task.js';
import { selectVectors, sliceFlat } from '../../vector/select.js';
import {
  constantVector,
  dictionaryVector,
  nullVector,
  type Batch,
  type FlatBatch,
  type Selection,
  type Vector,
} from '../../vector/vector.js';
import type { Pairs } from './search.js';

/** Puts columns of a join's two sides together in one batch. No value is copied. */
export class PairColumns {
  private readonly positions: Readonly<Record<'probe' | 'build', readonly number[]>>;

  constructor(
    join: Join,
    private readonly columns: readonly Column[],
    private readonly task: Task,
  ) {
    this.positions = {
      probe: positionsOf(columns, join.probe.columns),
      build: positionsOf(columns, join.build.columns),
    };
  }

  ofPairs(pairs: Pairs & { readonly isWholeBatch: boolean }, batch: Batch, table: FlatBatch): Batch {
    const { count } = pairs;
    const partners = { rows: pairs.buildRows, count };
    const probed = this.pick('probe', batch, pairs.isWholeBatch ? undefined : { rows: pairs.probeRows, count });
    return this.assemble('probe', probed, count, (i) => {
      const column = table.columns[this.positions.build[i]];
      return table.length === 1
        ? constantVector(sliceFlat(column, 0, 1), count)
        : dictionaryVector(column, partners, { recurring: true });
    });
  }

  /** Rows of one side alone. The other columns are `filler`, or NULL. */
  ofSide(side: 'probe' | 'build', batch: Batch, selection: Selection | undefined, filler?: Vector): Batch {
    const count = selection?.count ?? batch.length;
    const own = this.pick(side, batch, count === batch.length ? undefined : selection);
    return this.assemble(side, own, count, (i) => filler ?? nullVector(this.columns[i].type, count, this.task.scratch));
  }

  private pick(side: 'probe' | 'build', batch: Batch, selection: Selection | undefined): readonly Vector[] {
    const vectors: Vector[] = [];
    for (const position of this.positions[side]) if (position >= 0) vectors.push(batch.columns[position]);
    return selection ? selectVectors(vectors, selection, this.task.scratch) : vectors;
  }

  private assemble(
    side: 'probe' | 'build',
    own: readonly Vector[],
    length: number,
    other: (i: number) => Vector,
  ): Batch {
    let next = 0;
    return { length, columns: this.positions[side].map((position, i) => (position >= 0 ? own[next++] : other(i))) };
  }
}
