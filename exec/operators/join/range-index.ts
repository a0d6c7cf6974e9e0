/** Finds build rows by one or two inequalities, nearest first by the first. See ranges.ts for the structure. */
import { isLess } from '../../../planner/physical/join/ranges.js';
import type { Bound } from '../../../planner/physical/plan.js';
import { BIGINT, INT } from '../../../planner/types.js';
import type { Arena } from '../../memory/arena.js';
import { kernels, type Address } from '../../memory/heap.js';
import { gatherFlat } from '../../vector/flatten.js';
import { copyBatch } from '../../vector/image.js';
import { rowsWhereSet } from '../../vector/masks.js';
import { composeRows, rowRange, selectVector } from '../../vector/select.js';
import { widthOf } from '../../vector/storage.js';
import { ALL_VALID, flatVector, type FlatVector, type Vector } from '../../vector/vector.js';
import { hashKeys, needsEncoding } from '../keys/keys.js';
import { ASCENDING, boundariesOf, describeKeys, locate, Ordering, orderWords, type Boundaries } from '../sort/keys.js';
import type { LookupInput } from './lookup-columns.js';
import type { Search } from './search.js';

const ENTRY_BYTES = 32;
const MOST_DIRECTORY_BITS = 20;

export interface RangeIndex {
  readonly kind: 'range';
  readonly size: number;
  readonly groups: Address;
  readonly groupEnds: Address;
  readonly starts: Address;
  readonly entries: Address;
  readonly directory: Address;
  readonly scales: readonly Scale[];
  readonly strict: boolean;
}

/** Turns a bound's values into 64-bit integers, so that the first bound is `start <= x` and the second `end >= y`. */
interface Scale {
  readonly descending: boolean;
  /** Values wider than a word stand for their rank among the build side's. */
  readonly ranks?: Boundaries;
}

function wordsOf(values: Vector, { descending, ranks }: Scale, arena: Arena): Address {
  const keysOf = (vector: Vector, direction = ASCENDING) => describeKeys([vector], [direction], values.length, arena);
  const narrow = ranks ? flatVector(INT, values.length, locate(keysOf(values), ranks, arena)) : values;
  return orderWords(keysOf(narrow, { descending, nullsFirst: true }), arena);
}

function scaleOf(values: Vector, descending: boolean, arena: Arena, scratch: Arena): Scale {
  const { type, length } = values;
  if (widthOf(type) <= 8 && !needsEncoding(type)) return { descending };
  const { order } = new Ordering(length, scratch).refine(describeKeys([values], [ASCENDING], length, scratch));
  const { columns } = copyBatch({ length, columns: [selectVector(values, order, scratch)] }, arena, scratch);
  return { descending, ranks: boundariesOf(describeKeys(columns, [ASCENDING], length, arena), arena) };
}

export function buildRangeIndex(
  bounds: readonly Bound[],
  input: LookupInput,
  arena: Arena,
  scratch: Arena,
): RangeIndex {
  const { eligible, length } = input;
  const rows = eligible === ALL_VALID ? rowRange(0, length, scratch) : rowsWhereSet(eligible, length, scratch);
  const size = rows.count;
  const values = input.bounds.map((vector) => selectVector(vector, rows, scratch));
  const scales = bounds.map(({ operator }, i) => scaleOf(values[i], isLess(operator) === (i === 1), arena, scratch));
  const [starts, ends] = values.map((vector, i) => flatVector(BIGINT, size, wordsOf(vector, scales[i], scratch)));
  const groups = gatherFlat(flatVector(INT, length, hashKeys(input.keys, length, scratch)), rows, scratch);

  const { order } = new Ordering(size, scratch).refine(
    describeKeys([groups, starts], [ASCENDING, ASCENDING], size, scratch),
  );
  const sorted = (vector: FlatVector | undefined, into: Arena): Address =>
    vector ? gatherFlat(vector, order, into).data : 0;
  const index = {
    size,
    groups: sorted(groups, arena),
    starts: sorted(starts, arena),
    entries: arena.allocate(ENTRY_BYTES * (size + 1)),
  };
  kernels.linkRanges(
    index.groups,
    sorted(ends, scratch),
    composeRows(rows.rows, order, scratch).rows,
    size,
    index.entries,
  );
  const bits = Math.min(32 - Math.clz32(size), MOST_DIRECTORY_BITS);
  const directory = arena.allocate(24 + 4 * 2 ** bits);
  const groupEnds = arena.allocate(4 * size);
  kernels.findGroupEnds(index.groups, size, groupEnds);
  if (size > 0) kernels.fillDirectory(index.groups, index.starts, size, bits, directory);
  return { kind: 'range', ...index, groupEnds, directory, scales, strict: bounds[0].operator.length === 1 };
}

export function searchRanges(index: RangeIndex, { keys, bounds, length }: LookupInput, scratch: Arena): Search {
  const [xs, ys = 0] = bounds.map((vector, i) => wordsOf(vector, index.scales[i], scratch));
  const { groups, groupEnds, starts, directory, strict } = index;
  const [cursors, lengths] = [scratch.allocateFilled(4 * length, 0), scratch.allocate(4 * length)];
  if (index.size === 0) return { cursors, exactKeys: true };
  const longest = kernels.spanRanges(
    groups,
    groupEnds,
    directory,
    hashKeys(keys, length, scratch),
    xs,
    length,
    cursors,
    lengths,
  );
  kernels.findRanges(starts, xs, length, strict, longest, cursors, lengths);
  kernels.warmRanges(cursors, length, index.entries);
  return {
    cursors,
    exactKeys: keys.length === 0,
    follow: ({ rows, count, progress }, steps, room) =>
      kernels.followRanges(
        rows,
        cursors,
        count,
        progress,
        steps,
        index.entries,
        ys,
        room.probeRows,
        room.buildRows,
        room.count,
      ),
  };
}
