/** Overloads that map a vector of doubles to another vector of 8-byte values. */
import { type DataType, DOUBLE } from '../../../planner/types.js';
import { type Address, bytes, float64 } from '../../memory/heap.js';
import { flatten } from '../../vector/flatten.js';
import { bothValid } from '../../vector/masks.js';
import { flatVector } from '../../vector/vector.js';
import { type Overload, t, takes } from '../define.js';
import { flatKernel } from '../flat-kernel.js';

type DoubleKernel = (values: Address, count: number, out: Address) => void;

export function doubleKernel(result: DataType, kernel: DoubleKernel): Overload {
  return takes(t.double)
    .gives(result)
    .total()
    .kernel(flatKernel(({ inputs: [values], count, out }) => kernel(values, count, out)));
}

/** These run in JavaScript because its Math and Java's both come from fdlibm, and seldom differ even in the last bit. */
export function doubleFunction(compute: (value: number) => number): Overload {
  return doubleKernel(DOUBLE, (values, count, out) => {
    const [from, to] = [values >>> 3, out >>> 3];
    for (let row = 0; row < count; row++) float64[to + row] = compute(float64[from + row]);
  });
}

/** As `doubleFunction`, with NULL for the numbers up to the asymptote. */
export function logarithm(compute: (value: number) => number, asymptote = 0): Overload {
  return takes(t.double)
    .gives(t.double)
    .total()
    .kernel((_, { scratch }) => ([input], length) => {
      const { data, validity } = flatten(input, scratch);
      const [out, defined] = [scratch.allocate(8 * length), scratch.allocate(length)];
      for (let row = 0; row < length; row++) {
        const value = float64[(data >>> 3) + row];
        bytes[defined + row] = value <= asymptote ? 0 : 1;
        float64[(out >>> 3) + row] = compute(value);
      }
      return flatVector(DOUBLE, length, out, bothValid(validity, defined, length, scratch));
    });
}
