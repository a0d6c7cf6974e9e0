/** What a footer's statistics say of each leaf, worked out once for as long as the footer is known. */
import type { Settings } from '../../../../planner/settings.js';
import type { ColumnStatistics } from '../../../../planner/table.js';
import type { ColumnChunk, Footer } from './footer.js';
import type { LeafColumn } from './schema.js';
import { averageWidth, chunkRanges, leafStatistics, type ChunkRange } from './statistics.js';

const factsByFooter = new WeakMap<Footer, Map<string, LeafFacts>>();

export class LeafFacts {
  readonly ranges: readonly ChunkRange[];
  private estimates: ColumnStatistics | undefined;

  private constructor(
    private readonly leaf: LeafColumn,
    private readonly footer: Footer,
    settings: Settings,
  ) {
    this.ranges = chunkRanges(leaf, footer, settings);
  }

  static of(leaf: LeafColumn, footer: Footer, settings: Settings): LeafFacts {
    const byReading = factsByFooter.get(footer) ?? new Map<string, LeafFacts>();
    // Options and settings can have the same stored leaf read as another type.
    const reading = JSON.stringify(leaf);
    const facts = byReading.get(reading) ?? new LeafFacts(leaf, footer, settings);
    factsByFooter.set(footer, byReading.set(reading, facts));
    return facts;
  }

  /** `entriesOf` gives the size of a chunk's dictionary. */
  statistics(entriesOf: (chunk: ColumnChunk) => number | undefined): ColumnStatistics {
    const { leaf, footer, ranges } = this;
    return (this.estimates ??= { width: averageWidth(leaf, footer), ...leafStatistics(leaf, ranges, entriesOf) });
  }
}
