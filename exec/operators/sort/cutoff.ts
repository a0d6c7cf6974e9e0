/** Lets a scan drop the rows that cannot reach a top-N, before it decodes their other columns or tests them. */
import type { Column } from '../../../planner/logical/expression.js';
import { isHarmless } from '../../../planner/optimizer/expression-facts.js';
import type { Operator, OperatorId, TopN } from '../../../planner/physical/plan.js';
import type { Arena } from '../../memory/arena.js';
import { int64, kernels } from '../../memory/heap.js';
import { rowsWhereSet } from '../../vector/masks.js';
import { rowRange } from '../../vector/select.js';
import type { Selection, Vector } from '../../vector/vector.js';
import { describeKeys, orderWords, type Boundaries, type Direction } from './keys.js';

interface Place {
  readonly scan: OperatorId;
  readonly column: Column;
}

/** Where a column is read, unless something on the way could fail on a row or depends on the rows before it. */
function placeOf(column: Column, operator: Operator): Place | undefined {
  if (operator.kind === 'scan') return operator.filters.every(isHarmless) ? { scan: operator.id, column } : undefined;
  if (operator.kind !== 'project' || !operator.expressions.every(isHarmless)) return undefined;
  const source = operator.expressions[operator.columns.findIndex(({ id }) => id === column.id)];
  return source.kind === 'column' ? placeOf(source, operator.input) : undefined;
}

export class Cutoff {
  /** Of the first key, in the worst row that the top-N still needs. */
  private word: bigint | undefined;

  private constructor(
    readonly place: Place,
    readonly direction: Direction,
  ) {}

  static of({ keys: [first], input }: TopN): Cutoff | undefined {
    const place = first && placeOf(first.expression, input);
    return place && new Cutoff(place, first);
  }

  moveTo({ words }: Boundaries): void {
    this.word = int64[words / 8];
  }

  select(keys: Vector, scratch: Arena): Selection {
    const { length } = keys;
    if (this.word === undefined) return rowRange(0, length, scratch);
    const words = orderWords(describeKeys([keys], [this.direction], length, scratch), scratch);
    const mask = scratch.allocate(length);
    kernels.maskWordsUpTo(words, length, this.word, mask);
    return rowsWhereSet(mask, length, scratch);
  }
}
