/**
 * Finding the types of columns. Kernels try each window as the type found so far, and only the values that they
 * decline are shown to the column's Guess, so a pass over a whole file costs about as much as a scan.
 */
import { VOID } from '../../../planner/types.js';
import { uint32 } from '../../memory/heap.js';
import { startLocalTask, type Task } from '../../task.js';
import { pause } from '../../pacer.js';
import type { OpenContext } from '../format.js';
import { cellConverter } from './cells.js';
import { Chunk } from './chunk.js';
import type { Guess, TextColumn } from './column.js';
import { notInEncoding, SAMPLE_BYTES, type Extent } from './encoding.js';
import { loadRows } from './morsels.js';
import { malformedRow } from './scan.js';
import type { TextFormat, TextSource } from './syntax.js';

/** Chunks start small, since every value goes through TypeScript until there is a type to try. */
const FIRST_CHUNK_BYTES = 1024;
const LARGEST_CHUNK_BYTES = 2 ** 20;

export interface Guesses<Raw> {
  /** By column name, in the order of the columns. */
  readonly columns: ReadonlyMap<string, Guess<Raw>>;
  /** Takes a value under a name that no column had when its chunk was cut. */
  addStranger?(name: string, raw: Raw): void;
}

export interface Survey {
  /** Exact if the whole file was read. */
  readonly rows: number;
  readonly sawFaults: boolean;
}

export async function surveyFile<Layout, Raw>(
  format: TextFormat<Layout, Raw>,
  source: TextSource<Layout>,
  guesses: Guesses<Raw>,
  { settings, signal }: OpenContext,
): Promise<Survey> {
  const task = startLocalTask(settings);
  try {
    const surveyor = new Surveyor(format, source, guesses, task);
    let survey = await surveyor.pass(signal);
    while (surveyor.mustRepeat()) survey = await surveyor.pass(signal);
    return survey;
  } finally {
    task.end();
  }
}

export function isSampled(fileSize: number, extent: Extent): boolean {
  return extent === 'sample' && fileSize > SAMPLE_BYTES;
}

class Surveyor<Layout, Raw> {
  private readonly chunk: Chunk;
  /** For each column, the first form under which a kernel passed over values in this pass. */
  private readonly tried = new Map<string, string>();
  /** Columns whose guess has accounted for every value. */
  private readonly done = new Set<string>();

  constructor(
    private readonly format: TextFormat<Layout, Raw>,
    private readonly source: TextSource<Layout>,
    private readonly guesses: Guesses<Raw>,
    private readonly task: Task,
  ) {
    this.chunk = task.own(new Chunk(source.file, task.account));
  }

  async pass(signal: AbortSignal | undefined): Promise<Survey> {
    const { file, firstRow, layout, sampled } = this.source;
    const end = sampled ? Math.min(file.size, firstRow + SAMPLE_BYTES) : file.size;
    const tally = { rows: 0, sawFaults: false };
    let offset = firstRow;
    for (let size = FIRST_CHUNK_BYTES; offset < end; size = Math.min(8 * size, LARGEST_CHUNK_BYTES)) {
      if (offset > SAMPLE_BYTES) await pause(signal);
      loadRows(this.chunk, offset, Math.min(offset + size, end), this.format.rowFinder(layout));
      this.surveyChunk(tally);
      offset += this.chunk.length;
    }
    const share = offset < file.size ? (offset - firstRow) / (file.size - firstRow) : 1;
    return { rows: Math.round(tally.rows / share), sawFaults: tally.sawFaults };
  }

  mustRepeat(): boolean {
    for (const [name, guess] of this.guesses.columns) {
      const [tried, probe] = [this.tried.get(name), guess.probe()];
      if (tried === undefined || probe === undefined || tried === JSON.stringify(probe)) this.done.add(name);
    }
    this.tried.clear();
    return this.done.size < this.guesses.columns.size;
  }

  private surveyChunk(tally: { rows: number; sawFaults: boolean }): void {
    const { chunk, task, source } = this;
    const invalid = chunk.findInvalidByte();
    if (invalid !== undefined && !source.sampled) throw notInEncoding('UTF-8', chunk.placeOf(invalid));
    const probes = this.openProbes();
    const columns = source.columns.length > 0 ? source.columns : [...this.guesses.columns.keys()].map(unseenColumn);
    const fields = probes.map(({ field }) => field);
    for (const rows of task.recycling(this.format.cut({ ...source, columns }, chunk, fields, task))) {
      tally.rows += rows.length;
      for (const fault of rows.faults.values()) {
        if (source.mode === 'FAILFAST' && this.guesses.addStranger) throw malformedRow(fault, chunk);
        tally.sawFaults = true;
      }
      for (const [name, raw] of rows.strangers ?? []) this.guesses.addStranger?.(name, raw);
      for (const { field, column, guess } of probes) {
        const { declined } = cellConverter(column, source.spelling)(
          rows.cells(field, column),
          rows.length,
          task.scratch,
        );
        for (let i = 0; i < declined.count && guess.probe(); i++) {
          const row = uint32[declined.rows / 4 + i];
          const raw = source.mode === 'PERMISSIVE' || !rows.faults.has(row) ? rows.raw(field, row) : null;
          if (raw !== null) guess.add(raw);
        }
      }
    }
  }

  private openProbes(): { field: number; column: TextColumn; guess: Guess<Raw> }[] {
    return [...this.guesses.columns].flatMap(([name, guess], field) => {
      const probe = this.done.has(name) ? undefined : guess.probe();
      if (!probe) return [];
      if (probe.type.kind !== 'void' && !this.tried.has(name)) this.tried.set(name, JSON.stringify(probe));
      return [{ field, column: { name, ...probe }, guess }];
    });
  }
}

export function unseenColumn(name: string): TextColumn {
  return { name, type: VOID };
}
