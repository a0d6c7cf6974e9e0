/** Spark's generator of random numbers, so that a seed gives the sequence that it gives there. */
import { kernels } from '../../memory/heap.js';

/** The seed of Scala's hash of an array. */
const SCRAMBLING_SEED = 0x3c074a61;

export class XorShift {
  /** The halves of the 64-bit state. */
  private high: number;
  private low: number;
  private spareGaussian: number | undefined;

  constructor(seed: bigint) {
    this.low = kernels.murmurOfBigEndian(seed, SCRAMBLING_SEED);
    this.high = kernels.murmurOfBigEndian(seed, this.low);
  }

  nextInt(): number {
    let { high, low } = this;
    high ^= (high << 21) | (low >>> 11);
    low ^= low << 21;
    low ^= high >>> 3;
    this.high = high ^ ((high << 4) | (low >>> 28));
    return (this.low = low ^ (low << 4));
  }

  nextDouble(): number {
    return ((this.nextInt() & (2 ** 26 - 1)) * 2 ** 27 + (this.nextInt() & (2 ** 27 - 1))) / 2 ** 53;
  }

  /** The polar method, which makes two values at a time. */
  nextGaussian(): number {
    const spare = this.spareGaussian;
    this.spareGaussian = undefined;
    if (spare !== undefined) return spare;
    for (;;) {
      const [x, y] = [2 * this.nextDouble() - 1, 2 * this.nextDouble() - 1];
      const square = x * x + y * y;
      if (square >= 1 || square === 0) continue;
      const factor = Math.sqrt((-2 * Math.log(square)) / square);
      this.spareGaussian = y * factor;
      return x * factor;
    }
  }
}
