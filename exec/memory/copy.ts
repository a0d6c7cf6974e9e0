/** Copies `source` into `target` at `offset`. In shared memory `set` goes a word at a time, and `fill` calls memcpy. */
export function copyInto(target: Buffer, offset: number, source: Uint8Array): void {
  if (source.length > 0) target.fill(source, offset, offset + source.length);
}
