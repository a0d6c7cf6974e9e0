/** The leaves of a stage. Tasks take their morsels from a shared counter, so a quick thread takes more of them. */
import type { Exchange, Range, Scan, Slice, Values } from '../../planner/physical/plan.js';
import { ChunkReader, type Chunk } from '../exchange/chunks.js';
import type { ReadSplit, Split } from '../formats/format.js';
import { kernels, type Address } from '../memory/heap.js';
import type { JobTask } from '../scheduler/job-task.js';
import { vectorOf } from '../vector/values.js';
import { flatVector, type Batch } from '../vector/vector.js';
import { typesOf, type Morsel, type Morsels } from './morsel.js';
import { splitScanner } from './scan/scan.js';
import type { Pruning } from './scan/tests.js';

export interface Source {
  readonly counter: Address;
  readonly morsels: number;
  /** The ordinal of its first morsel. The leaves of a union follow one another. */
  readonly firstOrdinal: number;
}

export interface ScanBinding extends Source, Pruning {
  readonly kind: 'scan';
  readonly splits: readonly Split[];
}

export interface ExchangeBinding extends Source {
  readonly kind: 'exchange';
  /** The chunks of each morsel. */
  readonly runs: readonly (readonly Chunk[])[];
}

/** For rows that are made and not read. */
export interface CountedBinding extends Source {
  readonly kind: 'counted';
  readonly morselRows: number;
}

function* claimed(
  source: Source,
  task: JobTask,
  batches: (index: number) => Iterable<Batch>,
  slices?: readonly Slice[],
): Morsels {
  for (const index of task.claim(source.counter, source.morsels)) {
    const morsel: Morsel = {
      ordinal: source.firstOrdinal + index,
      slice: slices?.[index],
      batches: () => batches(index),
    };
    yield morsel;
  }
}

export function scanMorsels(
  scan: Scan,
  binding: ScanBinding,
  readers: ReadonlyMap<string, ReadSplit>,
  task: JobTask,
): Morsels {
  const cutoff = binding.cutoff && binding.splits.every((split) => split.standsAlone) ? binding.cutoff : undefined;
  const read = splitScanner(scan, { keyFilters: binding.keyFilters, cutoff }, readers, task);
  if (scan.isOneMorsel) return claimed(binding, task, () => read(binding.splits));
  // Tables mostly grow at the end, so the greatest keys are likely to be there.
  const splits = cutoff?.direction.descending ? binding.splits.toReversed() : binding.splits;
  return claimed(binding, task, (index) => read([splits[index]]));
}

export function exchangeMorsels({ columns, slices }: Exchange, binding: ExchangeBinding, task: JobTask): Morsels {
  const reader = task.own(new ChunkReader(typesOf(columns), task));
  return claimed(binding, task, (index) => reader.batches(binding.runs[index]), slices);
}

function countedMorsels(
  total: number,
  binding: CountedBinding,
  task: JobTask,
  make: (start: number, length: number) => Batch,
): Morsels {
  function* batches(index: number): Iterable<Batch> {
    const end = Math.min(total, (index + 1) * binding.morselRows);
    for (let start = index * binding.morselRows; start < end; start += task.settings.batchRows) {
      yield make(start, Math.min(task.settings.batchRows, end - start));
    }
  }
  return claimed(binding, task, (index) => task.recycling(batches(index)));
}

export function rangeMorsels(
  { start: first, step, count, columns }: Range,
  binding: CountedBinding,
  task: JobTask,
): Morsels {
  return countedMorsels(count, binding, task, (start, length) => {
    const data = task.scratch.allocate(8 * length);
    kernels.countUp64(first + BigInt(start) * step, step, length, data);
    return { length, columns: [flatVector(columns[0].type, length, data)] };
  });
}

export function valuesMorsels({ rows, columns }: Values, binding: CountedBinding, task: JobTask): Morsels {
  return countedMorsels(rows.length, binding, task, (start, length) => {
    const some = rows.slice(start, start + length);
    return {
      length,
      columns: columns.map(({ type }, i) =>
        vectorOf(
          type,
          some.map((row) => row[i]),
          task.scratch,
        ),
      ),
    };
  });
}
