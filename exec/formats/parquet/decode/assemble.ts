/** Builds a column's vector from the levels and values of its leaves. */
import type { Arena } from '../../../memory/arena.js';
import { kernels, type Address } from '../../../memory/heap.js';
import { flatten } from '../../../vector/flatten.js';
import { gatherValidity } from '../../../vector/masks.js';
import { composeRows, selectVector } from '../../../vector/select.js';
import { widthOf } from '../../../vector/storage.js';
import {
  ALL_VALID,
  dictionaryVector,
  flatVector,
  nullVector,
  withCodes,
  type FlatVector,
  type Selection,
  type Vector,
} from '../../../vector/vector.js';
import { damaged } from '../../codecs/damage.js';
import { NO_LEVELS } from './chunk-pages.js';
import type { LeafRun, StoredVector } from './leaf-reader.js';
import type { Column, LeafColumn } from './schema.js';

/** If more of the rows are wanted, it is quicker to put every value among the NULLs than to find each. */
const MOST_SHARE_LOOKED_UP = 0.25;

/** `runs` has the same rows of each of the column's leaves, in their order. */
export function assemble(
  column: Column,
  runs: readonly LeafRun[],
  selection: Selection | undefined,
  arena: Arena,
): Vector {
  if (!selection) return assembleWhole(column, runs, arena);
  const [{ values, definitions, entries }] = runs;
  const hasSomeNulls =
    column.kind === 'leaf' && column.type.kind !== 'void' && values.length > 0 && values.length < entries;
  if (!hasSomeNulls || selection.count > MOST_SHARE_LOOKED_UP * entries) {
    return selectVector(assembleWhole(column, runs, arena), selection, arena);
  }
  const { rows, count } = selection;
  const places = { rows: arena.allocate(4 * count), count };
  kernels.placesAmongValid(definitions, entries, rows, count, arena.allocate(entries / 2 + 8), places.rows);
  const validity = gatherValidity(definitions, selection, arena);
  if (values.encoding === 'flat') return dictionaryVector(values, places, { validity });
  return withCodes(values, composeRows(values.codes, places, arena), validity);
}

function assembleWhole(column: Column, runs: readonly LeafRun[], arena: Arena): Vector {
  // An optional column at the top has the levels 0 and 1, which are its validity as they stand.
  if (column.kind === 'leaf') return withNulls(runs[0].values, runs[0].definitions, runs[0].entries, arena);
  let nextLeaf = 0;

  function build(node: Column, length: number | undefined): FlatVector {
    const run = runs[nextLeaf];
    const repetitions = run.repetitions || arena.allocateFilled(run.entries, 0);
    const definitions =
      run.definitions === NO_LEVELS ? arena.allocateFilled(run.entries, firstLeafOf(node).defined) : run.definitions;
    const levels = [repetitions, definitions, run.entries, node.depth, node.exists, node.defined] as const;
    const mask = arena.allocate(run.entries);
    const rows = kernels.levelsToValidity(...levels, mask);
    if (length !== undefined && rows !== length) throw disagreement();
    const valid = kernels.countSet(mask, rows);
    if (node.kind === 'leaf') {
      if (valid !== run.values.length) throw disagreement();
      nextLeaf++;
      return flatten(withNulls(run.values, mask, rows, arena), arena);
    }

    const slots = arena.allocate(rows * widthOf(node.type));
    const childRows = node.kind === 'list' ? kernels.levelsToLists(...levels, slots) : rows;
    const children = node.children.map((child) => build(child, childRows));
    return flatVector(node.type, rows, slots, valid === rows ? ALL_VALID : mask, children);
  }
  return build(column, undefined);
}

const disagreement = (): Error => damaged('the levels of a nested column contradict each other');

function firstLeafOf(column: Column): LeafColumn {
  return column.kind === 'leaf' ? column : firstLeafOf(column.children[0]);
}

/** The values with NULLs between them, wherever `validity` has a 0. */
function withNulls(values: StoredVector, validity: Address, length: number, arena: Arena): Vector {
  if (values.length === length) return values;
  if (values.length === 0 || values.type.kind === 'void') return nullVector(values.type, length, arena);
  if (values.encoding === 'flat') return spreadFlat(values, validity, length, arena);
  const codes = arena.allocate(4 * length);
  kernels.spreadOverValid(4, values.codes, validity, length, codes);
  return withCodes(values, { rows: codes, count: length }, validity);
}

function spreadFlat({ type, data, children }: FlatVector, validity: Address, length: number, arena: Arena): FlatVector {
  const slots = arena.allocate(length * widthOf(type));
  kernels.spreadOverValid(widthOf(type), data, validity, length, slots);
  const fields = children.map((child) => spreadFlat(child, validity, length, arena));
  return flatVector(type, length, slots, validity, fields);
}
