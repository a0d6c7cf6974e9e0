/** Checksums, digests, and the hashes by which Spark partitions rows. */
import { BIGINT, INT } from '../../../planner/types.js';
import { kernels, uint32 } from '../../memory/heap.js';
import { type Family, scalar, t, takes } from '../define.js';
import { flatKernel, type Slots } from '../flat-kernel.js';
import { loadCrypto } from './crypto.js';
import { rowHash } from './row-hash.js';

const SHA2_BITS = [224, 256, 384, 512];

function digester(): (algorithm: string, bytes: Uint8Array) => string {
  const { createHash, hash } = loadCrypto();
  // Node has had the quicker `hash` since 20.12.
  if (hash) return (algorithm, bytes) => hash(algorithm, bytes);
  return (algorithm, bytes) => createHash(algorithm).update(bytes).digest('hex');
}

function md5({ inputs: [views], count, out, scratch }: Slots): void {
  const sines = scratch.allocate(4 * 64);
  for (let i = 0; i < 64; i++) uint32[sines / 4 + i] = Math.abs(Math.sin(i + 1)) * 2 ** 32;
  kernels.md5OfViews(views, count, sines, scratch.allocate(128), scratch.allocate(32 * count), out);
}

export const hashFunctions: Family = [
  scalar('hash', "Spark's 32-bit Murmur3 hash of the arguments.", [rowHash(INT)]),
  scalar('xxhash64', "Spark's 64-bit xxHash of the arguments.", [rowHash(BIGINT)]),
  scalar('crc32', 'The CRC-32 checksum.', [
    takes(t.binary)
      .gives(t.bigint)
      .total()
      .kernel(flatKernel(({ inputs: [views], count, out }) => kernels.crc32OfViews(views, count, out))),
  ]),
  scalar('md5', 'The MD5 digest, in hexadecimal.', [takes(t.binary).gives(t.string).total().kernel(flatKernel(md5))]),
  scalar({ name: 'sha1', aliases: ['sha'] }, 'The SHA-1 digest, in hexadecimal.', [
    takes(t.binary)
      .gives(t.string)
      .total()
      .prepare(() => digester().bind(undefined, 'sha1')),
  ]),
  scalar('sha2', 'The SHA-2 digest of 224, 256, 384 or 512 bits, in hexadecimal. 0 means 256.', [
    takes(t.binary, t.int)
      .gives(t.string)
      .total()
      .prepare(() => {
        const digest = digester();
        return (bytes, bits) => (SHA2_BITS.includes(bits || 256) ? digest(`sha${bits || 256}`, bytes) : null);
      }),
  ]),
];
