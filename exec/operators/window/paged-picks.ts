import type { AggregateCall } from '../../../planner/logical/expression.js';
import { bytes, kernels, uint32, type Address } from '../../memory/heap.js';
import { VectorBuilder } from '../../vector/builder.js';
import { rowsWhereSet } from '../../vector/masks.js';
import { composeRows, selectVector } from '../../vector/select.js';
import { ALL_VALID, allNull, dictionaryVector, type DictionaryVector, type FlatVector } from '../../vector/vector.js';
import { rangeOf, type Pages } from './pages.js';
import type { Rows, Spans, Steps } from './rows.js';

/**
 * The nth value of frames that span pages. It works in ranks: the rank of a position is the number of candidates
 * before it, and all rows are candidates but those that IGNORE NULLS passes over.
 */
export class PagedPicks {
  /** The rank of each page's first row, and then the number of candidates. */
  private readonly ranks: number[];
  private readonly picked: VectorBuilder;

  constructor(
    private readonly call: AggregateCall,
    private readonly pages: Pages,
  ) {
    this.ranks = call.ignoreNulls ? [0] : pages.starts;
    this.picked = new VectorBuilder(call.args[0].type, pages.context.task.account);
  }

  /** The result is valid until the next call. */
  *nthOf({ firsts, ends, count }: Spans, n: number): Steps<DictionaryVector> {
    const { scratch } = this.pages.context.task;
    const [codes, found] = [scratch.allocate(4 * count), scratch.allocate(count)];
    const [from, to] = [yield* this.ranksOf(firsts, count), yield* this.ranksOf(ends, count)];
    kernels.pickInFrames(from, to, count, n, 0, 0, codes, found);

    // Rows with nothing to pick keep the code 0.
    this.picked.clear();
    this.picked.append(allNull(this.call.args[0].type, 1, scratch), scratch);
    for (let row = 0; row < count;) {
      if (!bytes[found + row]) {
        row++;
        continue;
      }
      row += this.fetchFromOnePage(codes + 4 * row, found + row, count - row);
      yield;
    }
    return dictionaryVector(this.picked.vector(), { rows: codes, count }, { validity: found });
  }

  free(): void {
    this.picked.free();
  }

  /** Turns leading ranks into codes of `picked`, for as long as they lie in one page. Gives how many it turned. */
  private fetchFromOnePage(codes: Address, found: Address, count: number): number {
    const page = rangeOf(this.ranks, uint32[codes / 4]);
    const [first, end] = [this.ranks[page], this.ranks[page + 1]];
    return this.pages.visit(page, (rows) => {
      const { scratch } = rows.task;
      const wanted = { rows: rows.allocate(4), count: 0 };
      let row = 0;
      for (let last = -1; row < count && bytes[found + row] && uint32[codes / 4 + row] < end; row++) {
        const rank = uint32[codes / 4 + row];
        if (rank !== last) uint32[wanted.rows / 4 + wanted.count++] = rank - first;
        uint32[codes / 4 + row] = this.picked.length + wanted.count - 1;
        last = rank;
      }
      const values = this.valuesOf(rows);
      const candidates = end - first < rows.length && rowsWhereSet(values.validity, rows.length, scratch);
      const selection = candidates ? composeRows(candidates.rows, wanted, scratch) : wanted;
      this.picked.append(selectVector(values, selection, scratch), scratch);
      return row;
    });
  }

  private *ranksOf(positions: Address, count: number): Steps<Address> {
    if (!this.call.ignoreNulls) return positions;
    const { pages, ranks } = this;
    while (ranks.length <= pages.count) {
      const candidates = pages.visit(ranks.length - 1, (rows) => uint32[this.countBefore(rows) / 4 + rows.length]);
      ranks.push(ranks[ranks.length - 1] + candidates);
      yield;
    }
    const out = pages.context.task.scratch.allocate(4 * count);
    for (let row = 0; row < count;) {
      const page = rangeOf(pages.starts, uint32[positions / 4 + row]);
      pages.visit(page, (rows) => {
        const before = this.countBefore(rows);
        for (let offset; row < count && (offset = uint32[positions / 4 + row] - rows.start) <= rows.length; row++)
          uint32[out / 4 + row] = ranks[page] + uint32[before / 4 + offset];
      });
      yield;
    }
    return out;
  }

  private countBefore(rows: Rows): Address {
    const { validity } = this.valuesOf(rows);
    const before = rows.allocate(4);
    if (validity === ALL_VALID) kernels.countUp(0, rows.length + 1, before);
    else kernels.countBefore(validity, rows.length, before);
    return before;
  }

  private valuesOf(rows: Rows): FlatVector {
    return rows.valuesOf(this.call.args[0]);
  }
}
