/** Finds build rows by their keys: by hash, or by direct address where integer keys are dense. See chains.ts. */
import type { Lookup } from '../../../planner/physical/plan.js';
import { DIRECT_SLOTS_PER_ROW } from '../../../planner/physical/sizes.js';
import type { Arena } from '../../memory/arena.js';
import { int32, kernels, type Address } from '../../memory/heap.js';
import { storageCodeOf } from '../../vector/storage.js';
import { hashKeys, isIntegerKey, type IntegerRange } from '../keys/keys.js';
import type { LookupInput } from './lookup-columns.js';
import type { Search } from './search.js';

/** A table of this many slots is small, however few of them are used. */
const SMALL_TABLE_SLOTS = 2 ** 16;
const HASHED_SLOTS_PER_ROW = 2.5;
const LONG_CHAIN = 16;

export interface ChainIndex {
  readonly kind: 'hashed' | 'direct';
  readonly slots: Address;
  readonly size: number;
  readonly links: Address;
  readonly rowBits: number;
  /** The key of a direct table's first slot. */
  readonly least: bigint;
  /** The address of a word that is not zero once any slot holds two rows. */
  readonly hasChains: Address;
}

export function mayBeDirect({ keys }: Lookup): boolean {
  return keys.length === 1 && !keys[0].nullSafe && isIntegerKey(keys[0].build.type);
}

/** `range` is that of the one integer key, if the lookup `mayBeDirect`. */
export function allocateChainIndex(
  lookup: Lookup,
  rows: number,
  range: IntegerRange | undefined,
  arena: Arena,
): ChainIndex {
  const span = lookup.keys.length === 0 ? 1 : range ? Number(range.greatest - range.least) + 1 : Infinity;
  const roomy = Math.min(SMALL_TABLE_SLOTS, 256 * rows + 1);
  const isDirect = span <= Math.max(roomy, DIRECT_SLOTS_PER_ROW * rows);
  const size = isDirect
    ? span
    : Math.ceil(Math.max(Math.min(8 * rows, SMALL_TABLE_SLOTS), HASHED_SLOTS_PER_ROW * rows)) + 1;
  return {
    kind: isDirect ? 'direct' : 'hashed',
    slots: arena.allocateFilled(4 * (size + 1), 0),
    size,
    links: arena.allocate(4 * rows),
    rowBits: isDirect ? 31 : 32 - Math.clz32(rows),
    least: range?.least ?? 0n,
    hasChains: arena.allocateFilled(4, 0),
  };
}

/** Threads may insert different rows at once. */
export function insertRows(
  index: ChainIndex,
  { keys, eligible, length }: LookupInput,
  firstRow: number,
  scratch: Arena,
): void {
  const { slots, size, links } = index;
  let chained: number;
  if (index.kind === 'direct') {
    const [storage, values] = keys.length > 0 ? [storageCodeOf(keys[0].type), keys[0].data] : [0, 0];
    chained = kernels.insertDirect(storage, values, eligible, length, firstRow, index.least, slots, links);
  } else {
    const hashes = hashKeys(keys, length, scratch);
    if (size > SMALL_TABLE_SLOTS) kernels.warmSlots(hashes, length, slots, size, 4);
    chained = kernels.insertHashed(hashes, eligible, length, firstRow, slots, size, index.rowBits, links);
  }
  if (chained > 0) int32[index.hasChains / 4] = 1;
}

/** Whether enough rows share their keys with many others that the lookup's bounds are worth an index of their own. */
export function hasLongChains({ slots, size, rowBits, links, hasChains }: ChainIndex): boolean {
  return int32[hasChains / 4] !== 0 && kernels.shareInLongChains(slots, size, rowBits, links, LONG_CHAIN) > 0.02;
}

export function searchChains(index: ChainIndex, { keys, length }: LookupInput, scratch: Arena): Search {
  const { slots, size, links } = index;
  const cursors = scratch.allocate(4 * length);
  if (keys.length === 0) {
    kernels.repeatValue(4, slots, length, cursors);
  } else if (index.kind === 'direct') {
    kernels.findDirect(storageCodeOf(keys[0].type), keys[0].data, length, index.least, slots, size, cursors);
  } else {
    const pending = scratch.allocate(4 * length);
    kernels.findHashed(hashKeys(keys, length, scratch), length, slots, size, index.rowBits, cursors, pending);
  }
  const follow: Search['follow'] = ({ rows, count, progress }, steps, room) =>
    kernels.followChains(rows, cursors, count, progress, steps, links, room.probeRows, room.buildRows, room.count);
  return { cursors, exactKeys: index.kind === 'direct', follow: int32[index.hasChains / 4] ? follow : undefined };
}
