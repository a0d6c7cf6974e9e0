/**
 * A mergeable accumulator over frames that span pages. A page in which frames begin or end is slid over as if it were
 * the whole partition. A page that lies inside all of them is read only once, for its total.
 *
 *     pages   | 0      | 1      | 2      | 3      |
 *     frames      [-------------------------)
 *                   [--------------------------)
 *               slide    total    total    slide
 */
import type { Column } from '../../../planner/logical/expression.js';
import { mergerOf } from '../../../planner/physical/accumulators.js';
import { idsOf, type Accumulator } from '../../../planner/physical/plan.js';
import { kernels, uint32, type Address } from '../../memory/heap.js';
import { VectorBuilder } from '../../vector/builder.js';
import { rowRange, sliceFlat } from '../../vector/select.js';
import { constantVector, type FlatVector, type Vector } from '../../vector/vector.js';
import { Accumulating } from '../aggregate/accumulate.js';
import { ONE_GROUP } from '../aggregate/states.js';
import { slideOver } from './frame-aggregates.js';
import { rangeOf, type Pages } from './pages.js';
import type { Rows, Spans, Steps } from './rows.js';

export class PagedTotals {
  private readonly ofPage: Accumulating;
  private readonly ofPages: Accumulating;
  private readonly ofFrames: Accumulating;
  /** The totals of the pages from `firstTotalled` on. */
  private readonly totals: VectorBuilder;
  private firstTotalled = 0;

  constructor(
    private readonly accumulator: Accumulator,
    private readonly pages: Pages,
  ) {
    const { task, window } = pages.context;
    const partial: Column = { kind: 'column', id: 0, name: 'partial', type: accumulator.type };
    const merging = (): Accumulating => new Accumulating(mergerOf(accumulator, partial), [partial.id], task);
    this.ofPage = new Accumulating(accumulator, idsOf(window.input.columns), task);
    this.ofPages = merging();
    this.ofFrames = merging();
    this.totals = new VectorBuilder(accumulator.type, task.account);
  }

  /** The result is valid until the next call. */
  *over(frames: Spans): Steps<FlatVector> {
    const { firsts, ends, count } = frames;
    const { starts, context } = this.pages;
    const { rows: groups } = rowRange(0, count, context.task.scratch);
    const merge = (partials: Vector): void => this.ofFrames.add({ length: count, columns: [partials] }, groups, count);
    const at = (positions: Address, row: number): number => uint32[positions / 4 + row];
    const isInsideAll = (page: number): boolean =>
      at(firsts, count - 1) <= starts[page] && starts[page + 1] <= at(ends, 0);

    this.ofFrames.clear();
    let page = rangeOf(starts, at(firsts, 0));
    do {
      const first = page;
      while (page < this.pages.count && isInsideAll(page)) page++;
      if (page > first) merge(constantVector(yield* this.totalOf(first, page), count));
      else this.pages.visit(page++, (rows) => merge(slideOver(this.accumulator, clip(frames, rows), rows)));
      yield;
    } while (starts[page] < at(ends, count - 1));
    return this.ofFrames.states.read(0, count);
  }

  free(): void {
    for (const { states } of [this.ofPage, this.ofPages, this.ofFrames]) states.free();
    this.totals.free();
  }

  private *totalOf(first: number, end: number): Steps<FlatVector> {
    const { totals, ofPage, ofPages } = this;
    if (first > this.firstTotalled + totals.length) {
      totals.clear();
      this.firstTotalled = first;
    }
    while (this.firstTotalled + totals.length < end) {
      this.pages.visit(this.firstTotalled + totals.length, ({ batch, task }) => {
        ofPage.clear();
        ofPage.add(batch, ONE_GROUP, 1);
        totals.append(ofPage.states.read(0, 1), task.scratch);
      });
      yield;
    }
    const wanted = sliceFlat(totals.vector(), first - this.firstTotalled, end - first);
    ofPages.clear();
    ofPages.add({ length: wanted.length, columns: [wanted] }, ONE_GROUP, 1);
    return ofPages.states.read(0, 1);
  }
}

/** The part of each frame that lies in a page, counted from the page's start. */
function clip({ firsts, ends, count }: Spans, { start, length, task }: Rows): Spans {
  const clipped = (positions: Address): Address => {
    const out = task.scratch.allocate(4 * count);
    kernels.clipPositions(positions, count, start, length, out);
    return out;
  };
  return { firsts: clipped(firsts), ends: clipped(ends), count };
}
