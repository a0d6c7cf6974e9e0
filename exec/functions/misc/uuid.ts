/** Random UUIDs. With a seed they are Spark's, which come from a Mersenne Twister. */
import { type Family, scalar, t, takes } from '../define.js';
import { loadCrypto } from '../hash/crypto.js';
import { seedFor, seedParameter } from '../math/random.js';

const WORDS = 624;
const MIDDLE = 397;

/** MT19937, seeded with an array of the seed's two halves. */
class MersenneTwister {
  private readonly state = new Int32Array(WORDS);
  private position = 0;

  constructor(seed: bigint) {
    const { state } = this;
    const key = [seed >> 32n, seed].map((half) => Number(BigInt.asIntN(32, half)));
    const spread = (i: number, factor: number): number => Math.imul(state[i - 1] ^ (state[i - 1] >>> 30), factor);
    state[0] = 19650218;
    for (let i = 1; i < WORDS; i++) state[i] = spread(i, 1812433253) + i;
    for (let step = 0; step < 2 * WORDS - 1; step++) {
      const i = 1 + (step % (WORDS - 1));
      if (step < WORDS) state[i] = (state[i] ^ spread(i, 1664525)) + key[step % 2] + (step % 2);
      else state[i] = (state[i] ^ spread(i, 1566083941)) - i;
      if (i === WORDS - 1) state[0] = state[i];
    }
    state[0] = 0x80000000;
  }

  next(): number {
    const { state, position } = this;
    this.position = (position + 1) % WORDS;
    const joined = (state[position] & 0x80000000) | (state[this.position] & 0x7fffffff);
    let word = (state[position] = state[(position + MIDDLE) % WORDS] ^ (joined >>> 1) ^ (joined & 1 ? 0x9908b0df : 0));
    word ^= word >>> 11;
    word ^= (word << 7) & 0x9d2c5680;
    word ^= (word << 15) & 0xefc60000;
    return word ^ (word >>> 18);
  }
}

function nextUuid(generator: MersenneTwister): string {
  const bytes = Buffer.allocUnsafe(16);
  for (let at = 0; at < bytes.length; at += 4) bytes.writeInt32BE(generator.next(), at);
  // These bits say that it is a random UUID of the standard variant.
  bytes[6] = (bytes[6] & 0x0f) | 0x40;
  bytes[8] = (bytes[8] & 0x3f) | 0x80;
  return bytes.toString('hex').replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

export const uuidFunctions: Family = [
  scalar({ name: 'uuid', columnName: () => 'uuid()' }, 'A random UUID.', [
    takes(seedParameter)
      .gives(t.string)
      .total()
      .volatile()
      .prepare(({ constants: [seed] }, task) => {
        if (seed === undefined) return loadCrypto().randomUUID.bind(undefined, undefined);
        const generator = new MersenneTwister(seedFor(seed, task));
        return () => nextUuid(generator);
      }),
  ]),
];
