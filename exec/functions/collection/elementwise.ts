/** Array functions that put one question to every element. All the elements of a batch are asked as one vector. */
import { BOOLEAN, type DataType } from '../../../planner/types.js';
import { compareVectors } from '../../expression/compare.js';
import { KernelRun } from '../../expression/kernel-run.js';
import type { Arena } from '../../memory/arena.js';
import { kernels } from '../../memory/heap.js';
import { flatten, gatherFlat, ownersOf, type PackedLists, packUnlessHuge } from '../../vector/flatten.js';
import { booleansOf, bothValid, rowsWhereSet, validityOf } from '../../vector/masks.js';
import { composeRows, selectVector } from '../../vector/select.js';
import { flatVector, type FlatVector, type Vector } from '../../vector/vector.js';
import type { Accelerator, Elementwise } from '../definition.js';

export const answersAsLists: Elementwise = {
  combine: ({ length, ranges, validity }, answers, type, scratch) =>
    flatVector(type, length, ranges, validity, [flatten(answers, scratch)]),
};

export const elementsThatPass: Elementwise = {
  combine({ length, ranges, validity, elements }, answers, type, scratch) {
    const truths = flatten(answers, scratch);
    const passing = bothValid(truths.data, truths.validity, truths.length, scratch);
    const shortened = scratch.allocate(8 * length);
    kernels.shortenLists(ranges, length, passing, shortened);
    const kept = composeRows(elements.codes, rowsWhereSet(passing, truths.length, scratch), scratch);
    return flatVector(type, length, shortened, validity, [gatherFlat(elements.values, kept, scratch)]);
  },
};

/** A list with no decisive answer gives NULL if an answer is NULL, and otherwise the opposite. */
export function decidedBy(decisive: boolean): Elementwise {
  function combine(
    { length, ranges, validity }: PackedLists,
    answers: Vector,
    _: DataType,
    scratch: Arena,
  ): FlatVector {
    const truths = flatten(answers, scratch);
    const [out, known] = [scratch.allocate(length), scratch.allocate(length)];
    kernels.decideLists(decisive, ranges, length, truths.data, truths.validity, out, known);
    return flatVector(BOOLEAN, length, out, bothValid(known, validity, length, scratch));
  }
  return { combine, stopsEarly: true };
}

export const containsValue: Accelerator = ([lists, wanted], { length, scratch }) =>
  booleansOf(length, scratch, () => {
    const packed = packUnlessHuge(lists, scratch);
    if (!packed) return undefined;
    const pairs = [packed.elements, selectVector(wanted, ownersOf(packed, scratch), scratch)];
    const equal = compareVectors({ less: false }, pairs, new KernelRun(packed.elements.length, scratch));
    const validity = bothValid(packed.validity, validityOf(wanted, scratch), length, scratch);
    return equal && decidedBy(true).combine({ ...packed, validity }, equal, BOOLEAN, scratch);
  });
