/** Reads one leaf of a row group a window at a time, across its pages. */
import { INT } from '../../../../planner/types.js';
import type { Arena } from '../../../memory/arena.js';
import { bytes, kernels, type Address } from '../../../memory/heap.js';
import { concatVectors } from '../../../vector/concat.js';
import { storageOf, widthOf } from '../../../vector/storage.js';
import { dictionaryVector, flatVector, type DictionaryVector, type FlatVector } from '../../../vector/vector.js';
import { damaged } from '../../codecs/damage.js';
import { ChunkPages, NO_LEVELS, type DataPage, type RowGroupContext } from './chunk-pages.js';
import { convertValues } from './convert.js';
import type { ChunkPlace } from './footer.js';
import type { LeafColumn } from './schema.js';

/** A leaf's chunk, with the number of its entries. */
export interface ChunkToRead extends ChunkPlace {
  readonly entries: number;
}

export type StoredVector = FlatVector | DictionaryVector;

/** Consecutive entries of a leaf. */
export interface LeafRun {
  readonly entries: number;
  readonly repetitions: Address;
  readonly definitions: Address;
  /** Only those that are not NULL. */
  readonly values: StoredVector;
}

export class LeafReader {
  private readonly pages: ChunkPages;
  private readonly scratch: Arena;
  private page: DataPage | undefined;
  /** Entries of the page that have been read, and that are left. */
  private done = 0;
  private leftInPage = 0;
  private leftInChunk: number;

  constructor(
    readonly leaf: LeafColumn,
    chunk: ChunkToRead,
    context: RowGroupContext,
  ) {
    this.pages = new ChunkPages(leaf, chunk, context);
    this.scratch = context.task.scratch;
    this.leftInChunk = chunk.entries;
  }

  free(): void {
    this.pages.free();
  }

  /** The entries of the next `rows` rows. They are valid until the reader next moves. */
  read(rows: number): LeafRun {
    const runs: LeafRun[] = [];
    this.advance(rows, (page, entries, isLast) => {
      const run = this.readRun(page, entries);
      runs.push(isLast ? run : this.copyOutOfPage(run));
    });
    return runs.length === 1 ? runs[0] : this.join(runs);
  }

  skip(rows: number): void {
    let left = rows;
    // Outside lists an entry is a row, so whole pages can go by without being read.
    if (this.leaf.depth === 0 && left > this.leftInPage) {
      left -= this.leftInPage;
      this.leftInChunk -= this.leftInPage;
      let stored = this.pages.next();
      for (; stored.header.values <= left; stored = this.pages.next()) {
        left -= stored.header.values;
        this.leftInChunk -= stored.header.values;
      }
      this.enter(this.pages.open(stored));
    }
    this.advance(left, (page, entries) => page.values.skip(this.countValues(page, entries)));
  }

  /** Visits each stretch of a page that the next `rows` rows have. A row of lists may go on in the next page. */
  private advance(rows: number, visit: (page: DataPage, entries: number, isLast: boolean) => void): void {
    const hasLists = this.leaf.depth > 0;
    let left = rows;
    for (let isLast = rows === 0; !isLast;) {
      if (this.leftInChunk <= 0) throw damaged('a column has fewer rows than its row group');
      const page = this.page && this.leftInPage > 0 ? this.page : this.enter(this.pages.open(this.pages.next()));
      const repetitions = page.repetitions + this.done;
      if (hasLists && left === rows && bytes[repetitions] !== 0) throw damaged('a row starts in the middle of a list');
      const entries = hasLists
        ? kernels.entriesBeforeRow(repetitions, this.leftInPage, left)
        : Math.min(left, this.leftInPage);
      left -= hasLists ? kernels.countLevel(repetitions, entries, 0) : entries;
      isLast = left === 0 && (!hasLists || entries < this.leftInPage || entries >= this.leftInChunk);
      visit(page, entries, isLast);
      this.done += entries;
      this.leftInPage -= entries;
      this.leftInChunk -= entries;
    }
  }

  private enter(page: DataPage): DataPage {
    this.done = 0;
    this.leftInPage = page.entries;
    return (this.page = page);
  }

  private countValues({ definitions }: DataPage, entries: number): number {
    return definitions === NO_LEVELS
      ? entries
      : kernels.countLevel(definitions + this.done, entries, this.leaf.defined);
  }

  private readRun(page: DataPage, entries: number): LeafRun {
    const count = this.countValues(page, entries);
    const stored = page.values.read(count, this.scratch);
    return {
      entries,
      repetitions: page.repetitions && page.repetitions + this.done,
      definitions: count === entries ? NO_LEVELS : page.definitions + this.done,
      values: page.dictionary
        ? dictionaryVector(page.dictionary, { rows: stored, count }, { recurring: true })
        : convertValues(this.leaf, stored, count, this.scratch),
    };
  }

  /** The next page is about to overwrite this one. Codes and their dictionary are not in it. */
  private copyOutOfPage({ entries, repetitions, definitions, values }: LeafRun): LeafRun {
    const copy = (from: Address, length: number): Address => {
      const to = this.scratch.allocate(length);
      kernels.copyBytes(from, length, to);
      return to;
    };
    const kept =
      values.encoding === 'flat'
        ? { ...values, data: copy(values.data, values.length * widthOf(values.type)) }
        : values;
    if (kept.encoding === 'flat' && storageOf(kept.type) === 'view') {
      const { data, length } = kept;
      kernels.rehomeViews(data, length, this.scratch.allocate(kernels.outOfLineBytes(data, 0, length)));
    }
    return {
      entries,
      repetitions: repetitions && copy(repetitions, entries),
      definitions: definitions && copy(definitions, entries),
      values: kept,
    };
  }

  private join(runs: readonly LeafRun[]): LeafRun {
    const entries = runs.reduce((total, run) => total + run.entries, 0);
    const joinLevels = (levelsOf: (run: LeafRun) => Address): Address => {
      if (runs.every((run) => levelsOf(run) === NO_LEVELS)) return NO_LEVELS;
      const joined = this.scratch.allocateFilled(entries, this.leaf.defined);
      let at = joined;
      for (const run of runs) {
        if (levelsOf(run) !== NO_LEVELS) kernels.copyBytes(levelsOf(run), run.entries, at);
        at += run.entries;
      }
      return joined;
    };
    return {
      entries,
      repetitions: joinLevels((run) => run.repetitions),
      definitions: joinLevels((run) => run.definitions),
      values: this.joinValues(runs.map((run) => run.values).filter((values) => values.length > 0)),
    };
  }

  private joinValues(parts: readonly StoredVector[]): StoredVector {
    if (parts.length === 0 || !parts.every((part) => part.encoding === 'dictionary')) {
      return concatVectors(this.leaf.type, parts, this.scratch);
    }
    const codes = parts.map((part) => flatVector(INT, part.length, part.codes));
    const { data, length } = concatVectors(INT, codes, this.scratch);
    return { ...parts[0], codes: data, length };
  }
}
