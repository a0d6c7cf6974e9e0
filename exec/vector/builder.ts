import type { DataType } from '../../planner/types.js';
import type { Account } from '../memory/account.js';
import { Arena } from '../memory/arena.js';
import { Growable } from '../memory/growable.js';
import { kernels } from '../memory/heap.js';
import { childrenOf, packLists, writeSlots } from './flatten.js';
import { validityOf, writeValidity } from './masks.js';
import { childTypesOf, storageOf, widthOf } from './storage.js';
import { ALL_VALID, flatVector, type Batch, type FlatBatch, type FlatVector, type Vector } from './vector.js';

/** Collects copies of vectors into one flat vector, with memory of its own. */
export class VectorBuilder {
  length = 0;
  private readonly data: Growable;
  private readonly validity: Growable;
  private hasNulls = false;
  private readonly strings: Arena;
  private stringBytes = 0;
  private readonly children: readonly VectorBuilder[];

  constructor(
    private readonly type: DataType,
    account: Account,
  ) {
    this.data = new Growable(account);
    this.validity = new Growable(account);
    this.strings = new Arena(account);
    this.children = childTypesOf(type).map((child) => new VectorBuilder(child, account));
  }

  get byteLength(): number {
    const own = this.length * widthOf(this.type) + this.stringBytes;
    return this.children.reduce((total, child) => total + child.byteLength, own);
  }

  append(vector: Vector, scratch: Arena): void {
    const width = widthOf(this.type);
    const start = this.length * width;
    const slots = this.data.reserve(start + vector.length * width, start) + start;
    const storage = storageOf(this.type);
    if (storage === 'list') {
      const { ranges, elements } = packLists(vector, scratch);
      kernels.copyBytes(ranges, vector.length * width, slots);
      kernels.shiftLists(slots, vector.length, this.children[0].length);
      this.children[0].append(elements, scratch);
    } else if (storage === 'struct') {
      childrenOf(vector).forEach((field, i) => this.children[i].append(field, scratch));
    } else {
      writeSlots(vector, slots);
    }
    const stringBytes = storage === 'view' ? kernels.outOfLineBytes(slots, 0, vector.length) : 0;
    if (stringBytes > 0) kernels.rehomeViews(slots, vector.length, this.strings.allocate(stringBytes));
    this.stringBytes += stringBytes;
    this.appendValidity(vector, scratch);
    this.length += vector.length;
  }

  /** The rows so far. The vector is valid until the builder next changes. */
  vector(): FlatVector {
    const validity = this.hasNulls ? this.validity.address : ALL_VALID;
    const children = this.children.map((child) => child.vector());
    return flatVector(this.type, this.length, this.data.address, validity, children);
  }

  /** Forgets the rows and keeps the memory. */
  clear(): void {
    this.length = this.stringBytes = 0;
    this.hasNulls = false;
    this.strings.release();
    for (const child of this.children) child.clear();
  }

  free(): void {
    this.clear();
    for (const part of [this.data, this.validity, this.strings, ...this.children]) part.free();
  }

  private appendValidity(vector: Vector, scratch: Arena): void {
    const validity = validityOf(vector, scratch);
    if (!this.hasNulls && (validity === ALL_VALID || kernels.countSet(validity, vector.length) === vector.length))
      return;
    const mask = this.validity.reserve(this.length + vector.length, this.length);
    if (!this.hasNulls) writeValidity(ALL_VALID, this.length, mask);
    writeValidity(validity, vector.length, mask + this.length);
    this.hasNulls = true;
  }
}

export class BatchBuilder {
  length = 0;
  private readonly columns: readonly VectorBuilder[];

  constructor(types: readonly DataType[], account: Account) {
    this.columns = types.map((type) => new VectorBuilder(type, account));
  }

  get byteLength(): number {
    return this.columns.reduce((total, column) => total + column.byteLength, 0);
  }

  append(batch: Batch, scratch: Arena): void {
    if (batch.length === 0) return;
    this.columns.forEach((column, i) => column.append(batch.columns[i], scratch));
    this.length += batch.length;
  }

  /** The rows so far. The batch is valid until the builder next changes. */
  batch(): FlatBatch {
    return { length: this.length, columns: this.columns.map((column) => column.vector()) };
  }

  clear(): void {
    this.length = 0;
    for (const column of this.columns) column.clear();
  }

  free(): void {
    this.length = 0;
    for (const column of this.columns) column.free();
  }
}
