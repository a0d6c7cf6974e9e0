/** Calling the kernels of exec/kernels/assembly/expression, whose conventions are in declined.lib.ts. */
import { BIGINT, type DataType, type Value } from '../../planner/types.js';
import type { Arena } from '../memory/arena.js';
import { type Address, kernels } from '../memory/heap.js';
import { flatten } from '../vector/flatten.js';
import { bothValid, rowsWhereSet, validityOf } from '../vector/masks.js';
import { storageOf, widthOf } from '../vector/storage.js';
import { constantOf } from '../vector/values.js';
import { ALL_VALID, constantVector, flatVector, type Selection, type Vector } from '../vector/vector.js';

const SIMD_BYTES = 16;

export interface Operand {
  readonly data: Address;
  readonly step: number;
  readonly validity: Address;
}

/** Gives how many rows it declined. */
type Kernel<Inputs extends unknown[]> = (
  ...args: [...Inputs, count: number, out: Address, declined: Address]
) => number | void;

/** The kernel calls that one function makes for one batch. A result is NULL wherever an input is. */
export class KernelRun {
  /** A mask, once some row is declined. */
  private declined: Address = 0;

  constructor(
    readonly length: number,
    readonly scratch: Arena,
  ) {}

  unary(type: DataType, input: Vector, kernel: Kernel<[values: Address]>): Vector {
    const constant = input.encoding === 'constant';
    const { data, validity, length } = constant ? input.value : flatten(input, this.scratch);
    return this.fill(type, length, validity, (out, declined) => kernel(data, length, out, declined));
  }

  binary(type: DataType, left: Vector, right: Vector, kernel: Kernel<[Address, number, Address, number]>): Vector {
    const [a, b] = [this.operand(left), this.operand(right)];
    const count = a.step === 0 && b.step === 0 ? 1 : this.length;
    return this.fill(type, count, this.validityOf([a, b]), (out, declined) =>
      kernel(a.data, a.step, b.data, b.step, count, out, declined),
    );
  }

  operand(vector: Vector): Operand {
    const width = widthOf(vector.type);
    if (vector.encoding !== 'constant') {
      const { data, validity } = flatten(vector, this.scratch);
      return { data, step: width, validity };
    }
    const data = this.scratch.allocate(SIMD_BYTES);
    kernels.repeatValue(width, vector.value.data, SIMD_BYTES / width, data);
    return { data, step: 0, validity: validityOf(vector, this.scratch) };
  }

  validityOf(operands: readonly Operand[]): Address {
    return operands.reduce((all, { validity }) => bothValid(all, validity, this.length, this.scratch), ALL_VALID);
  }

  constant(type: DataType, value: Value): Vector {
    return constantOf(type, value, this.length, this.scratch);
  }

  /** A run for work that is thrown away if it declines any row. */
  trial(): KernelRun {
    return new KernelRun(this.length, this.scratch);
  }

  /** The declined rows, less those in which `result` is NULL anyway. Undefined if there are none. */
  declinedRows(result: Vector): Selection | undefined {
    if (!this.declined) return undefined;
    const { length, scratch } = this;
    const rows = rowsWhereSet(bothValid(this.declined, validityOf(result, scratch), length, scratch), length, scratch);
    return rows.count > 0 ? rows : undefined;
  }

  /** A BIGINT's or a decimal's unscaled values in 64 bits, if they all fit. */
  in64Bits(vector: Vector): Vector | undefined {
    if (vector.encoding === 'narrow') return vector.values;
    if (storageOf(vector.type) !== 'i128') return vector;
    const trial = this.trial();
    const narrowed = trial.unary(BIGINT, vector, kernels.narrowInt128s);
    return trial.declinedRows(narrowed) ? undefined : narrowed;
  }

  /** `count` is the run's length, or 1 for work on constants. */
  private fill(
    type: DataType,
    count: number,
    validity: Address,
    write: (out: Address, declined: Address) => number | void,
  ): Vector {
    const { length, scratch } = this;
    const out = scratch.allocate(count * widthOf(type));
    const rows = scratch.allocate(4 * count);
    const declinedCount = write(out, rows);
    if (declinedCount) {
      this.declined ||= scratch.allocateFilled(length, 0);
      if (count === 1) kernels.fillBytes(this.declined, length, 1);
      else kernels.setRows(rows, declinedCount, this.declined);
    }
    const result = flatVector(type, count, out, validity);
    return count === 1 ? constantVector(result, length) : result;
  }
}
