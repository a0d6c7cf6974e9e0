/** Overloads that map a vector of doubles to another vector of 8-byte values. */
import { type DataType, DOUBLE } from '../../../planner/types.js';
import { type Address, float64 } from '../../memory/heap.js';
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
