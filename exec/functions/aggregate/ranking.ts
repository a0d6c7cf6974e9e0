/** Finds the values at a few ranks of each list, which takes a fraction of the time that sorting the list would. */
import type { Value } from '../../../planner/types.js';
import { kernels, uint32 } from '../../memory/heap.js';
import { storageCodeOf } from '../../vector/storage.js';
import { rowReader } from '../../vector/values.js';
import type { FlatVector } from '../../vector/vector.js';

const FEW_RANKS = 6;

/** A group's values in order. Ranks count from 0. */
export interface Ranking<V = number> {
  readonly count: number;
  at(rank: number): V;
}

/** The lists hold numbers of up to 64 bits and no NULL, and are rearranged. */
export function mapRankings(lists: FlatVector, map: (ranking: Ranking<Value>) => Value): Value[] {
  const [elements] = lists.children;
  const [storage, read] = [storageCodeOf(elements.type), rowReader(elements)];

  function rankingOf(start: number, count: number): Ranking<Value> {
    /** Positions that hold their true value, ascending. Each bounds the search for others. */
    const settled = [start - 1, start + count];
    function at(rank: number): Value {
      const position = start + rank;
      for (let next; settled[(next = settled.findIndex((known) => known >= position))] !== position;) {
        const [from, to] = [settled[next - 1] + 1, settled[next]];
        // Where many ranks are wanted, halving a long stretch spares going through it for each of them.
        const isLong = settled.length > FEW_RANKS && (to - from) * settled.length > 4 * count;
        const target = isLong ? Math.floor((from + to) / 2) : position;
        kernels.placeRank(storage, elements.data, from, to, target);
        settled.splice(next, 0, target);
      }
      return read(position);
    }
    return { count, at };
  }
  const ranges = lists.data / 4;
  return Array.from({ length: lists.length }, (_, i) =>
    map(rankingOf(uint32[ranges + 2 * i], uint32[ranges + 2 * i + 1])),
  );
}
