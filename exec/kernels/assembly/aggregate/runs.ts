// Runs of neighbouring rows with the same key.
import { put32 } from '../storage.lib';

// @inline
function differs<T>(at: usize): bool {
  if (isVector<T>()) return v128.any_true(v128.xor(v128.load(at), v128.load(at - 16)));
  else return load<T>(at) != load<T>(at - sizeof<T>());
}

function markChangesAs<T>(values: usize, count: u32, mask: usize): void {
  for (let i: usize = 1; i < count; i++) {
    store<u8>(mask + i, load<u8>(mask + i) | u8(differs<T>(values + i * sizeof<T>())));
  }
}

/** Sets the mask at each row whose bits are not those of the row before. */
export function markChanges(width: u32, values: usize, count: u32, mask: usize): void {
  if (width == 4) markChangesAs<u32>(values, count, mask);
  else if (width == 8) markChangesAs<u64>(values, count, mask);
  else if (width == 16) markChangesAs<v128>(values, count, mask);
  else markChangesAs<u8>(values, count, mask);
}

/** Gives each row the 32-bit value of its run. `starts` is a mask of the runs' first rows. */
export function spreadOverRuns(values: usize, starts: usize, count: u32, out: usize): void {
  let run = values - 4;
  for (let i: usize = 0; i < count; i++) {
    run += usize(load<u8>(starts + i)) << 2;
    put32(out, i, load<u32>(run));
  }
}
