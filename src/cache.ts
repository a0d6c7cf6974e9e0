/** The DataFrames and tables that an engine has been asked to compute only once. */
import { KeptRows } from '../exec/formats/memory/kept-rows.js';
import { TempFolder } from '../exec/temp/temp-folder.js';
import { analyzeForCache } from '../planner/analyzer/analyze.js';
import type { Shape } from '../planner/analyzer/dataframe/host.js';
import type { DataFrame } from '../planner/sql/syntax.js';
import type { Entry } from './catalog/entry.js';
import type { Execution } from './execution.js';

/** Of the memory limit. Rows beyond it go to disk. */
const MEMORY_SHARE = 1 / 4;

export interface Contents {
  readonly rows: KeptRows;
  readonly shape: Shape;
  /** The tables that the rows came from. */
  readonly sources: ReadonlySet<Entry>;
  /** From computing the rows. Each query that reads them repeats these. */
  readonly warnings: readonly string[];
}

export interface Slot {
  readonly frame: DataFrame;
  contents?: Contents;
  /** Settles, and never rejects, when the query that is computing the rows has ended. */
  filling?: Promise<unknown>;
}

export class Cache {
  private readonly slots = new Map<DataFrame, Slot>();
  private readonly temp: TempFolder;
  private readonly room: { bytes: number };

  constructor(memoryLimit: number, tempDir: string | undefined) {
    this.room = { bytes: memoryLimit * MEMORY_SHARE };
    this.temp = new TempFolder(tempDir);
  }

  add(frame: DataFrame): void {
    if (!this.slots.has(frame)) this.slots.set(frame, { frame });
  }

  find(frame: DataFrame): Slot | undefined {
    return this.slots.get(frame);
  }

  remove(frame: DataFrame): void {
    this.slots.get(frame)?.contents?.rows.release();
    this.slots.delete(frame);
  }

  /** Stale rows, and any that are just being computed, are computed anew when they are next needed. */
  invalidate(isStale: (frame: DataFrame, sources: Contents['sources']) => boolean): void {
    for (const { frame, contents } of [...this.slots.values()]) {
      if (contents && !isStale(frame, contents.sources)) continue;
      this.remove(frame);
      this.add(frame);
    }
  }

  clear(): void {
    for (const frame of this.slots.keys()) this.remove(frame);
  }

  close(): void {
    this.clear();
    this.temp.remove();
  }

  /** Computes the rows, or waits for another query that is doing so. That one may fail, and leave the slot empty. */
  async fill(slot: Slot, asker: Execution): Promise<void> {
    if (slot.contents) return;
    if (slot.filling) return asker.unlessCancelled(slot.filling);
    const work = this.compute(slot.frame, asker)
      .then((contents) => (this.find(slot.frame) === slot ? (slot.contents = contents) : contents.rows.release()))
      .finally(() => (slot.filling = undefined));
    slot.filling = work.catch(() => {});
    await work;
  }

  private compute(frame: DataFrame, asker: Execution): Promise<Contents> {
    const warnings: string[] = [];
    return asker.aside({ warn: (message) => warnings.push(message) }, (execution) => {
      execution.prerequisites.filling = frame;
      let shape: Shape;
      const analyze = async () => {
        const storable = await analyzeForCache(frame, execution.environment);
        shape = storable.shape;
        return storable;
      };
      return execution.use(analyze, async (query) => {
        const rows = await KeptRows.collect(query, { room: this.room, temp: this.temp });
        return { rows, shape, sources: execution.prerequisites.sources(), warnings };
      });
    });
  }
}
