import { idsOf, type Generate } from '../../planner/physical/plan.js';
import { compileExpression } from '../expression/compile.js';
import { kernels } from '../memory/heap.js';
import type { Task } from '../task.js';
import { flatten, ownersOf, packLists } from '../vector/flatten.js';
import { bothValid, gatherValidity, validityOf } from '../vector/masks.js';
import { selectVectors, sliceBatch, sliceFlat } from '../vector/select.js';
import { ALL_VALID, allNull, dictionaryVector, flatVector, type Batch, type FlatVector } from '../vector/vector.js';
import { flatMapBatches, IDLE, type Morsels } from './morsel.js';

/** Rows may share one long list, so their elements can be far more than the batch holds. */
const MOST_ELEMENTS = 2 ** 20;

export function generate({ source, outer, input }: Generate, morsels: Morsels, task: Task): Morsels {
  const { scratch, settings } = task;
  const evaluate = compileExpression(source, idsOf(input.columns), task);

  function* inParts(batch: Batch, lists: FlatVector): Iterable<Batch> {
    const { length } = batch;
    if (length === 1 || kernels.countElements(lists.data, lists.validity, length) <= MOST_ELEMENTS)
      return yield* unpack(batch, lists);
    const part = (start: number, rows: number): Iterable<Batch> =>
      inParts(sliceBatch(batch, start, rows), sliceFlat(lists, start, rows));
    const [half, mark] = [length >>> 1, scratch.mark()];
    yield* part(0, half);
    scratch.release(mark);
    yield* part(half, length - half);
  }

  function* unpack(batch: Batch, lists: FlatVector): Iterable<Batch> {
    let hasElements = ALL_VALID;
    if (outer) {
      const padded = scratch.allocate(8 * batch.length);
      hasElements = scratch.allocate(batch.length);
      kernels.padEmptyLists(lists.data, lists.validity, batch.length, padded, hasElements);
      const [child] = lists.children;
      lists = flatVector(lists.type, batch.length, padded, ALL_VALID, [
        child.length > 0 ? child : allNull(child.type, 1, scratch),
      ]);
    }
    const packed = packLists(lists, scratch);
    const [{ elements }, parents] = [packed, ownersOf(packed, scratch).rows];

    function* outputs(): Iterable<Batch> {
      for (let start = 0; start < elements.length; start += settings.batchRows) {
        const count = Math.min(settings.batchRows, elements.length - start);
        const owners = { rows: parents + 4 * start, count };
        const some = { ...elements, length: count, codes: elements.codes + 4 * start };
        const validity = bothValid(
          validityOf(some, scratch),
          gatherValidity(hasElements, owners, scratch),
          count,
          scratch,
        );
        const fields = some.values.children.map((field) =>
          dictionaryVector(field, { rows: some.codes, count }, { validity }),
        );
        yield { length: count, columns: [...selectVectors(batch.columns, owners, scratch), ...fields] };
      }
    }
    yield* elements.length > 0 ? task.recycling(outputs()) : [IDLE];
  }

  return flatMapBatches(morsels, (batch) => inParts(batch, flatten(evaluate(batch), scratch)));
}
