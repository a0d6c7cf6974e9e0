// How kernels are told a vector's storage. `storageCodeOf` in exec/vector/storage.ts gives these numbers.

export const I8: u32 = 0;
export const I32: u32 = 1;
export const I64: u32 = 2;
export const I128: u32 = 3;
export const F32: u32 = 4;
export const F64: u32 = 5;
export const VIEW: u32 = 6;

// @inline
export function at32(array: usize, i: usize): u32 {
  return load<u32>(array + (i << 2));
}

// @inline
export function put32(array: usize, i: usize, value: u32): void {
  store<u32>(array + (i << 2), value);
}

// @inline
export function isValid(validity: usize, row: usize): bool {
  return !validity || load<u8>(validity + row) != 0;
}

/** A 32-bit or 64-bit integer, as 64 bits. */
// @inline
export function integerAt(storage: u32, values: usize, row: usize): i64 {
  return storage == I64 ? load<i64>(values + (row << 3)) : i64(load<i32>(values + (row << 2)));
}
