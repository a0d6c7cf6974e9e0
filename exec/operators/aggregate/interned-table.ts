/**
 * Groups by strings that come from dictionaries, as a joined table's do, without hashing them for every row. The keys
 * from each such source are numbered by a table of their own, which looks each entry up once. Those numbers and the
 * other keys then make the groups.
 */
import { INT } from '../../../planner/types.js';
import type { Address } from '../../memory/heap.js';
import type { JobTask } from '../../scheduler/job-task.js';
import { storageOf } from '../../vector/storage.js';
import { dictionaryVector, flatVector, type Vector } from '../../vector/vector.js';
import { FEW_CODES, hasSameCodes, isRecurring } from './group-cache.js';
import { GroupTable, type Numbering } from './group-table.js';

/** Unless each entry serves this many rows, there is little to save. */
const LEAST_ROWS_PER_ENTRY = 4;

interface Source {
  readonly positions: readonly number[];
  readonly table: GroupTable;
}

export class InternedTable implements Numbering {
  private readonly sources: readonly Source[];
  private readonly others: readonly number[];
  private readonly whole: GroupTable;

  private constructor(keys: readonly Vector[], sources: readonly number[][], task: JobTask) {
    const typesAt = (positions: readonly number[]): Vector['type'][] => positions.map((at) => keys[at].type);
    this.sources = sources.map((positions) => ({
      positions,
      table: task.own(new GroupTable(typesAt(positions), task)),
    }));
    this.others = [...keys.keys()].filter((at) => !sources.flat().includes(at));
    this.whole = task.own(new GroupTable([...sources.map(() => INT), ...typesAt(this.others)], task));
  }

  /** Undefined unless it would pay for batches like this one. Any other batch is still grouped rightly. */
  static suiting(keys: readonly Vector[], expectedRows: number, task: JobTask): InternedTable | undefined {
    const sources: number[][] = [];
    let combinations = 1;
    keys.forEach((key, position) => {
      if (sources.some(([first]) => hasSameCodes(keys[first], key))) return;
      combinations *= isRecurring(key) ? key.values.length : Infinity;
      if (
        !isRecurring(key) ||
        storageOf(key.type) !== 'view' ||
        LEAST_ROWS_PER_ENTRY * key.values.length > expectedRows
      )
        return;
      sources.push([...keys.keys()].filter((at) => at === position || hasSameCodes(keys[at], key)));
    });
    const hasSeveralParts = sources.length > 0 && sources[0].length < keys.length;
    return hasSeveralParts && combinations > FEW_CODES ? new InternedTable(keys, sources, task) : undefined;
  }

  get count(): number {
    return this.whole.count;
  }

  get byteLength(): number {
    return this.sources.reduce((total, { table }) => total + table.byteLength, this.whole.byteLength);
  }

  groupsOf(keys: readonly Vector[], length: number): Address {
    const keysAt = (positions: readonly number[]): Vector[] => positions.map((at) => keys[at]);
    const numbers = this.sources.map(({ positions, table }) =>
      flatVector(INT, length, table.groupsOf(keysAt(positions), length)),
    );
    return this.whole.groupsOf([...numbers, ...keysAt(this.others)], length);
  }

  keysOf(start: number, count: number): Vector[] {
    const parts = this.whole.keysOf(start, count);
    const keys: Vector[] = [];
    this.sources.forEach(({ positions, table }, i) => {
      const numbers = { rows: parts[i].data, count };
      table.keysOf(0, table.count).forEach((values, k) => (keys[positions[k]] = dictionaryVector(values, numbers)));
    });
    this.others.forEach((position, i) => (keys[position] = parts[this.sources.length + i]));
    return keys;
  }

  clear(): void {
    for (const { table } of this.sources) table.clear();
    this.whole.clear();
  }
}
