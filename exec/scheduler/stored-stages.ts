import { internalError } from '../../planner/errors.js';
import type { Slice, StageId } from '../../planner/physical/plan.js';
import type { Stage, StoredSize } from '../../planner/physical/stages.js';
import { totalBytes, totalRows, type Chunk, type Holdings } from '../exchange/chunks.js';
import type { StoredRows } from '../exchange/partition-writer.js';
import type { Account } from '../memory/account.js';
import { discard } from './job-task.js';

export interface StoredStage {
  readonly stage: Stage;
  readonly partitions: readonly (readonly Chunk[])[];
  readonly holdings: readonly Holdings[];
}

/** The rows of the stages that have run, until the stage that reads them has too. */
export class StoredStages {
  private readonly stages = new Map<StageId, StoredStage>();

  constructor(private readonly account: Account) {}

  add(stage: Stage, byTask: readonly StoredRows[]): StoredSize {
    const inOrder = (a: Chunk, b: Chunk): number => a.morsel - b.morsel || 0;
    const partitions = byTask[0].partitions.map((_, i) => byTask.flatMap((rows) => rows.partitions[i]).sort(inOrder));
    this.stages.set(stage.id, { stage, partitions, holdings: byTask });
    const sizes = partitions.map((chunks) => ({ rows: totalRows(chunks), bytes: totalBytes(chunks) }));
    const total = (field: 'rows' | 'bytes'): number => sizes.reduce((sum, size) => sum + size[field], 0);
    return { rows: total('rows'), bytes: total('bytes'), partitions: sizes };
  }

  find(id: StageId): StoredStage | undefined {
    return this.stages.get(id);
  }

  get(id: StageId): StoredStage {
    const stored = this.stages.get(id);
    if (!stored) throw internalError(`The rows of stage ${id} are gone.`);
    return stored;
  }

  chunksOf(id: StageId, { first, end, part, parts }: Slice = { first: 0, end: Infinity, part: 0, parts: 1 }): Chunk[] {
    const chunks = this.get(id).partitions.slice(first, end).flat();
    const cut = (n: number): number => Math.floor((n * chunks.length) / parts);
    return parts === 1 ? chunks : chunks.slice(cut(part), cut(part + 1));
  }

  /** Gives back a stage's memory and files, unless it will be read again. */
  release(id: StageId): void {
    const stored = this.stages.get(id);
    if (!stored || stored.stage.retained) return;
    for (const holdings of stored.holdings) discard(holdings, this.account);
    this.stages.delete(id);
  }
}
