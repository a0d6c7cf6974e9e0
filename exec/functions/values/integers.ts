/** The four integer types, seen alike as bigints. */
import type { DataType } from '../../../planner/types.js';

export function bitsOf({ kind }: DataType): number {
  return kind === 'tinyint' ? 8 : kind === 'smallint' ? 16 : kind === 'int' ? 32 : 64;
}

export function fitsInteger(value: bigint, type: DataType): boolean {
  return BigInt.asIntN(bitsOf(type), value) === value;
}

/** The value as the type holds it. Bits that do not fit are dropped. */
export function wrapInteger(value: bigint, type: DataType): number | bigint {
  const wrapped = BigInt.asIntN(bitsOf(type), value);
  return type.kind === 'bigint' ? wrapped : Number(wrapped);
}
