/** Takes a column apart into the levels and values of its leaves: the reverse of decode/assemble.ts. */
import type { Arena } from '../../../memory/arena.js';
import { kernels, type Address } from '../../../memory/heap.js';
import { gatherFlat } from '../../../vector/flatten.js';
import { rowsWhereSet } from '../../../vector/masks.js';
import { rowRange } from '../../../vector/select.js';
import { storageOf } from '../../../vector/storage.js';
import { ALL_VALID, type FlatVector } from '../../../vector/vector.js';

interface Levels {
  readonly entries: number;
  /** A byte for each entry. There are no repetitions while `depth` is 0. */
  readonly repetitions: Address;
  readonly definitions: Address;
  /** The highest of each. */
  readonly depth: number;
  readonly defined: number;
}

export interface ShreddedLeaf extends Levels {
  /** Only those that are not NULL. */
  readonly values: FlatVector;
}

/** Levels on the way down, with the row that each entry stands for. */
interface Descent extends Levels {
  readonly rows: Address;
}

/** The column's lists must not share elements, as is so when it comes from a builder. */
export function shred(column: FlatVector, arena: Arena): Iterable<ShreddedLeaf> {
  const entries = column.length;
  if (column.children.length > 0 || column.type.kind === 'void') {
    const zeros = arena.allocateFilled(entries, 0);
    const { rows } = rowRange(0, entries, arena);
    return optionalLeaves(
      column,
      { entries, repetitions: zeros, definitions: zeros, depth: 0, defined: 0, rows },
      arena,
    );
  }
  const hasNulls = column.validity !== ALL_VALID;
  const definitions = hasNulls ? column.validity : arena.allocateFilled(entries, 1);
  const values = hasNulls ? gatherFlat(column, rowsWhereSet(definitions, entries, arena), arena) : column;
  return [{ entries, repetitions: 0, definitions, depth: 0, defined: 1, values }];
}

function optionalLeaves(vector: FlatVector, above: Descent, arena: Arena): Iterable<ShreddedLeaf> {
  const { entries } = above;
  const validity = vector.type.kind === 'void' ? arena.allocateFilled(vector.length, 0) : vector.validity;
  const [definitions, rows] = [arena.allocate(entries), arena.allocate(4 * entries)];
  kernels.shredNulls(above.definitions, above.rows, entries, validity, definitions, rows);
  return requiredLeaves(vector, { ...above, definitions, rows, defined: above.defined + 1 }, arena);
}

function* requiredLeaves(vector: FlatVector, at: Descent, arena: Arena): Iterable<ShreddedLeaf> {
  const { type, children } = vector;
  if (storageOf(type) === 'struct') {
    for (const field of children) yield* optionalLeaves(field, at, arena);
  } else if (type.kind === 'array') {
    yield* optionalLeaves(children[0], intoLists(vector, at, arena), arena);
  } else if (type.kind === 'map') {
    const [keys, values] = children[0].children;
    const pairs = intoLists(vector, at, arena);
    yield* requiredLeaves(keys, pairs, arena);
    yield* optionalLeaves(values, pairs, arena);
  } else {
    const rows = arena.allocate(4 * at.entries);
    yield {
      ...at,
      values: gatherFlat(vector, { rows, count: kernels.survivingRows(at.rows, at.entries, rows) }, arena),
    };
  }
}

function intoLists({ data, children }: FlatVector, above: Descent, arena: Arena): Descent {
  const most = above.entries + children[0].length;
  const made = [arena.allocate(most), arena.allocate(most), arena.allocate(4 * most)] as const;
  const depth = above.depth + 1;
  const entries = kernels.shredLists(
    above.repetitions,
    above.definitions,
    above.rows,
    above.entries,
    data,
    depth,
    ...made,
  );
  const [repetitions, definitions, rows] = made;
  return { entries, repetitions, definitions, rows, depth, defined: above.defined + 1 };
}
