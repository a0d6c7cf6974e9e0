/** Window functions over a partition that is too large for memory, a page at a time. */
import type { AggregateCall, Expression } from '../../../planner/logical/expression.js';
import { isMergeable } from '../../../planner/physical/accumulators.js';
import type { Accumulator } from '../../../planner/physical/plan.js';
import { kernels, uint32, type Address } from '../../memory/heap.js';
import type { DictionaryVector, FlatVector } from '../../vector/vector.js';
import type { SortKeys } from '../sort/keys.js';
import { foldInputOf, FrameFold, type FoldInput } from './frame-fold.js';
import { PagedPicks } from './paged-picks.js';
import { PagedTotals } from './paged-totals.js';
import { rangeOf, type Pages } from './pages.js';
import { PlacedRows, type Edge } from './placed-rows.js';
import type { Spans, Steps } from './rows.js';

/** What one page leaves for the next. */
class Carried {
  denseRank = 0;
  readonly picks = new Map<AggregateCall, PagedPicks>();
  readonly aggregates = new Map<Accumulator, PagedTotals | FrameFold>();
  /** The page in which each search last ended. Frames only move forwards, so the next begins there. */
  readonly searches = {
    firsts: new Map<Expression | 'peers', number>(),
    ends: new Map<Expression | 'peers', number>(),
  };
}

/** Each page in turn, in scratch memory. */
export function* pageRowsOf(pages: Pages): Iterable<PlacedRows> {
  const carried = new Carried();
  for (let page = 0; page < pages.count; page++) yield new PageRows(pages, page, carried);
  for (const part of [...carried.picks.values(), ...carried.aggregates.values()]) part.free();
}

class PageRows extends PlacedRows {
  readonly partitions: Spans;
  private peerSpans: Spans | undefined;
  private readonly rankBefore: number;

  constructor(
    private readonly pages: Pages,
    page: number,
    private readonly carried: Carried,
  ) {
    super(pages.read(page), pages.starts[page], pages.context);
    this.partitions = { firsts: this.repeated(0), ends: this.repeated(pages.rows), count: this.length };
    this.rankBefore = carried.denseRank;
  }

  *peers(): Steps<Spans> {
    if (this.peerSpans) return this.peerSpans;
    const keys = this.sortKeys();
    const firsts = yield* this.search('peers', keys, 'firsts');
    return (this.peerSpans = { firsts, ends: yield* this.search('peers', keys, 'ends'), count: this.length });
  }

  *denseRanks(): Steps<Address> {
    const { start, length, partitions, rankBefore } = this;
    const out = this.allocate(4);
    kernels.denseRanks(start, (yield* this.peers()).firsts, partitions.firsts, length, rankBefore, out);
    this.carried.denseRank = uint32[out / 4 + length - 1];
    return out;
  }

  nthOf(call: AggregateCall, frames: Spans, n: number): Steps<DictionaryVector> {
    const picks = this.carried.picks.get(call) ?? new PagedPicks(call, this.pages);
    this.carried.picks.set(call, picks);
    return picks.nthOf(frames, n);
  }

  accumulate(accumulator: Accumulator, frames: Spans): Steps<FlatVector> {
    const { aggregates } = this.carried;
    const aggregate = aggregates.get(accumulator) ?? pagedAggregate(accumulator, this.pages);
    aggregates.set(accumulator, aggregate);
    return aggregate.over(frames);
  }

  protected seek(bound: Expression, edge: Edge): Steps<Address> {
    return this.search(bound, this.sortKeys([bound]), edge);
  }

  /** Looks for the bounds in one page after another, until each has fallen short of a page's end. */
  private *search(name: Expression | 'peers', bounds: SortKeys, edge: Edge): Steps<Address> {
    const { pages, length } = this;
    const searches = this.carried.searches[edge];
    const out = this.repeated(pages.rows);
    for (let page = searches.get(name) ?? 0, row = 0; row < length && page < pages.count; page++) {
      searches.set(name, page);
      pages.visit(page, (others) => {
        const [keys, places] = [others.sortKeys(), this.allocate(4)];
        const [firsts, ends] = [this.partitions.firsts, this.repeated(others.length)];
        kernels.seekPositions(keys.address, bounds.address, keys.count, firsts, ends, length, edge === 'ends', places);
        for (; row < length && uint32[places / 4 + row] < others.length; row++)
          uint32[out / 4 + row] = others.start + uint32[places / 4 + row];
      });
      yield;
    }
    return out;
  }

  private repeated(position: number): Address {
    const out = this.allocate(4);
    uint32.fill(position, out / 4, out / 4 + this.length);
    return out;
  }
}

function pagedAggregate(accumulator: Accumulator, pages: Pages): PagedTotals | FrameFold {
  if (isMergeable(accumulator)) return new PagedTotals(accumulator, pages);
  // A frame that slides across the end of a page goes back and forth between two.
  let recent: FoldInput[] = [];
  function inputAt(position: number): FoldInput {
    for (const input of recent) if (input.start <= position && position < input.end) return input;
    const input = pages.visit(rangeOf(pages.starts, position), (rows) => foldInputOf(accumulator, rows));
    recent = [input, ...recent.slice(0, 1)];
    return input;
  }
  return new FrameFold(accumulator, inputAt, pages.context.task);
}
