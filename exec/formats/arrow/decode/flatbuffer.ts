import { damaged } from '../../codecs/damage.js';

/** A FlatBuffers table, read by field number. Every read is checked against the end of the message. */
export class FlatTable {
  private constructor(
    private readonly message: Buffer,
    private readonly position: number,
  ) {}

  static root(message: Buffer): FlatTable {
    return new FlatTable(message, 0).tableAt(0);
  }

  /** A signed integer of `width` bytes. */
  integer(field: number, width: number, fallback = 0): number {
    const at = this.locate(field);
    return at === undefined ? fallback : this.integerAt(at, width);
  }

  flag(field: number): boolean {
    return this.integer(field, 1) !== 0;
  }

  table(field: number): FlatTable | undefined {
    const at = this.locate(field);
    return at === undefined ? undefined : this.tableAt(at);
  }

  text(field: number): string {
    const { start, count } = this.vector(field, 1);
    return this.message.toString('utf8', start, start + count);
  }

  tables(field: number): FlatTable[] {
    const { start, count } = this.vector(field, 4);
    return Array.from({ length: count }, (_, i) => this.tableAt(start + 4 * i));
  }

  /** A vector of structs that are each `longs` 64-bit numbers, none of them negative. */
  records(field: number, longs: number): number[][] {
    const { start, count } = this.vector(field, 8 * longs);
    return Array.from({ length: count }, (_, i) =>
      Array.from({ length: longs }, (_, j) => Math.max(0, this.integerAt(start + 8 * (i * longs + j), 8))),
    );
  }

  private locate(field: number): number | undefined {
    const layout = this.position - this.integerAt(this.position, 4);
    const slot = 4 + 2 * field;
    const offset = slot < this.integerAt(layout, 2) ? this.integerAt(layout + slot, 2) : 0;
    return offset > 0 ? this.position + offset : undefined;
  }

  private vector(field: number, itemBytes: number): { start: number; count: number } {
    const at = this.locate(field);
    if (at === undefined) return { start: 0, count: 0 };
    const start = this.follow(at) + 4;
    const count = this.integerAt(start - 4, 4);
    this.check(start, count * itemBytes);
    return { start, count };
  }

  private tableAt(at: number): FlatTable {
    return new FlatTable(this.message, this.follow(at));
  }

  /** References only point forward, so they cannot form a loop. */
  private follow(at: number): number {
    const distance = this.integerAt(at, 4);
    this.check(at + 1, distance - 1);
    return at + distance;
  }

  private integerAt(at: number, width: number): number {
    this.check(at, width);
    return width === 8 ? Number(this.message.readBigInt64LE(at)) : this.message.readIntLE(at, width);
  }

  private check(start: number, length: number): void {
    if (start < 0 || length < 0 || start + length > this.message.length)
      throw damaged('its metadata cannot be decoded');
  }
}
