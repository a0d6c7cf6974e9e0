/** Lays out vectors as the buffers of a record batch. */
import { limitExceeded, TsqlError } from '../../../../planner/errors.js';
import { isInteger, type IntegerKind } from '../../../../planner/types.js';
import type { Arena } from '../../../memory/arena.js';
import { bytes, kernels, type Address } from '../../../memory/heap.js';
import { flatten, packLists } from '../../../vector/flatten.js';
import { storageOf, widthOf } from '../../../vector/storage.js';
import { readValues } from '../../../vector/values.js';
import { ALL_VALID, type FlatVector, type Vector } from '../../../vector/vector.js';
import type { Extent } from '../../codecs/byte-reader.js';
import { INTEGER_BYTES } from './schema.js';

const MAX_OFFSET = 2 ** 31 - 1;

/** Nodes and buffers in Arrow's order, depth first. */
export class Body {
  readonly nodes: [length: number, nulls: number][] = [];
  readonly buffers: Extent[] = [];

  constructor(private readonly arena: Arena) {}

  add(column: Vector): void {
    const vector = flatten(column, this.arena);
    const { type, length, validity } = vector;
    if (type.kind === 'void') {
      this.nodes.push([length, length]);
      return;
    }
    const nulls = validity === ALL_VALID ? 0 : length - kernels.countSet(validity, length);
    this.nodes.push([length, nulls]);
    this.addBits(validity, nulls > 0 ? length : 0);
    this.addValues(vector);
  }

  private addValues(vector: FlatVector): void {
    const { type, data, length, children } = vector;
    if (type.kind === 'boolean') {
      this.addBits(data, length);
    } else if (type.kind === 'calendarInterval') {
      this.addIntervals(vector);
    } else if (type.kind === 'struct') {
      for (const child of children) this.add(child);
    } else if (storageOf(type) === 'view') {
      const { offsets, total } = this.addOffsets(vector, data);
      kernels.copyViewsToOffsets(data, offsets, length, this.addBuffer(total));
    } else if (storageOf(type) === 'list') {
      this.addOffsets(vector, data + 4);
      this.add(packLists(vector, this.arena).elements);
    } else {
      this.addNumbers(vector);
    }
  }

  private addNumbers({ type, data, length, validity }: FlatVector): void {
    const slot = widthOf(type);
    const width = isInteger(type) ? INTEGER_BYTES[type.kind as IntegerKind] : slot;
    let address = data;
    // A NULL row's slot may hold leftovers of other data, which must not reach a file.
    if (width < slot || validity !== ALL_VALID) {
      address = this.arena.allocate(length * width);
      kernels.truncateValues(data, slot, validity, length, width, address);
    }
    if (type.kind === 'decimal' && slot === 8) kernels.widen64To128(address, length, this.addBuffer(16 * length));
    else this.buffers.push({ address, length: length * width });
  }

  private addIntervals(vector: FlatVector): void {
    let at = this.addBuffer(16 * vector.length);
    for (const interval of readValues(vector)) {
      const [months, days, micros] = (interval ?? [0, 0, 0n]) as readonly [number, number, bigint];
      const nanos = micros * 1000n;
      if (BigInt.asIntN(64, nanos) !== nanos) {
        throw new TsqlError('ARITHMETIC_OVERFLOW', {
          message: "An interval's time is too long for Arrow's nanoseconds.",
        });
      }
      at = bytes.writeBigInt64LE(nanos, bytes.writeInt32LE(days, bytes.writeInt32LE(months, at)));
    }
  }

  /** `lengths` is the length inside the vector's first slot. */
  private addOffsets({ type, length, validity }: FlatVector, lengths: Address): { offsets: Address; total: number } {
    const offsets = this.addBuffer(4 * (length + 1));
    const total = kernels.offsetsFromLengths(lengths, widthOf(type), validity, length, offsets);
    if (total > MAX_OFFSET) throw limitExceeded({ message: 'A column of an Arrow record batch is larger than 2 GB.' });
    return { offsets, total };
  }

  private addBits(mask: Address, length: number): void {
    kernels.maskToBits(mask, length, this.addBuffer(Math.ceil(length / 8)));
  }

  private addBuffer(length: number): Address {
    const address = this.arena.allocate(length);
    this.buffers.push({ address, length });
    return address;
  }
}
