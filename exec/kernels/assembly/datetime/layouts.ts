// Timestamps as text in which each field has a fixed place. exec/functions/datetime/layouts.ts makes the layouts.
// The conventions are those of expression/declined.lib.ts.
import { decline } from '../expression/declined.lib';
import { at32 } from '../storage.lib';
import { copyRoughly, storeView, viewBytes, viewLength } from '../views.lib';
import { civilDate, dayOf, daysFromCivil, daysInMonth, floorDivide, monthOf, yearOf } from './calendar.lib';

const MICROS_PER_DAY: i64 = 86_400_000_000;
const DIGIT_ZERO: u32 = 0x30;

// `places` holds a start and a number of digits for each field, which is 0 if the pattern lacks it.
const enum Field {
  Year,
  Month,
  Day,
  Hour,
  Minute,
  Second,
  Fraction,
}

// @inline
function writeField(text: usize, places: usize, field: Field, value: u32): void {
  const start = text + at32(places, 2 * field);
  for (let at = start + at32(places, 2 * field + 1); at > start; value /= 10)
    store<u8>(--at, DIGIT_ZERO + (value % 10));
}

// @inline
function readField(text: usize, places: usize, field: Field, absent: u32): u32 {
  let at = text + at32(places, 2 * field);
  const end = at + at32(places, 2 * field + 1);
  let value = at == end ? absent : 0;
  for (; at < end; at++) value = 10 * value + load<u8>(at) - DIGIT_ZERO;
  return value;
}

/** `sample` is a view of the text with zeros for digits. `unit` is the microseconds in the fraction's last digit. */
export function writeByLayout(
  sample: usize,
  places: usize,
  unit: u32,
  offset: i64,
  text: usize,
  instants: usize,
  count: u32,
  out: usize,
  declined: usize,
): u32 {
  const length = viewLength(sample);
  let total: u32 = 0;
  for (let i: u32 = 0; i < count; i++, text += length) {
    const local = load<i64>(instants + (i << 3)) + offset;
    const days = floorDivide(local, MICROS_PER_DAY);
    const date = civilDate(i32(days));
    const micros = u64(local - days * MICROS_PER_DAY);
    const seconds = u32(micros / 1_000_000);
    if (u32(yearOf(date)) > 9999) total = decline(declined, total, i);
    copyRoughly(viewBytes(sample), length, text);
    writeField(text, places, Field.Year, yearOf(date));
    writeField(text, places, Field.Month, monthOf(date));
    writeField(text, places, Field.Day, dayOf(date));
    writeField(text, places, Field.Hour, seconds / 3600);
    writeField(text, places, Field.Minute, (seconds / 60) % 60);
    writeField(text, places, Field.Second, seconds % 60);
    writeField(text, places, Field.Fraction, u32(micros - u64(seconds) * 1_000_000) / unit);
    storeView(out + (i << 4), text, length);
  }
  return total;
}

// @inline
function hasShapeOf(view: usize, sample: usize): bool {
  if (viewLength(view) != viewLength(sample)) return false;
  for (let i: usize = 0; i < viewLength(sample); i++) {
    const expected = u32(load<u8>(viewBytes(sample) + i));
    if (u32(load<u8>(viewBytes(view) + i)) - expected > (expected == DIGIT_ZERO ? 9 : 0)) return false;
  }
  return true;
}

/** Declines text of another shape, and text that names no real moment. `asDays` gives the dates alone. */
export function readByLayout(
  sample: usize,
  places: usize,
  unit: u32,
  offset: i64,
  asDays: bool,
  views: usize,
  count: u32,
  out: usize,
  declined: usize,
): u32 {
  let total: u32 = 0;
  for (let i: u32 = 0; i < count; i++, views += 16) {
    if (!hasShapeOf(views, sample)) {
      total = decline(declined, total, i);
      continue;
    }
    const text = viewBytes(views);
    const year = readField(text, places, Field.Year, 1970);
    const month = readField(text, places, Field.Month, 1);
    const day = readField(text, places, Field.Day, 1);
    const hour = readField(text, places, Field.Hour, 0);
    const minute = readField(text, places, Field.Minute, 0);
    const second = readField(text, places, Field.Second, 0);
    if (year == 0 || month - 1 > 11 || day - 1 >= daysInMonth(year, month) || hour > 23 || minute > 59 || second > 59)
      total = decline(declined, total, i);
    const days = daysFromCivil(year, month, day);
    const micros =
      i64(hour * 3600 + minute * 60 + second) * 1_000_000 + readField(text, places, Field.Fraction, 0) * unit;
    if (asDays) store<i32>(out + (i << 2), i32(days));
    else store<i64>(out + (i << 3), days * MICROS_PER_DAY + micros - offset);
  }
  return total;
}
