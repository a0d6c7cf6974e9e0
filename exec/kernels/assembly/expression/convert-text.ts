// Casts from and to STRING, for the usual spellings.
import { DECLINED, parseDecimal64, parseDouble, parseInteger } from '../text/parse-number.lib';
import { LOCAL_TIME, parseDate, parseTimestamp } from '../text/parse-time.lib';
import { printDate, printDecimal64, printDouble, printInteger, printTimestamp } from '../text/print.lib';
import { storeView, viewBytes, viewLength } from '../views.lib';
import { decline } from './declined.lib';

const POINT: u32 = 0x2e;
const SPACE: u32 = 0x20;

// exec/expression/cast.ts has the same numbers.
const enum Notation {
  Integer,
  Decimal,
  Double,
  Date,
  /** A wall-clock time, or an instant in UTC. */
  Timestamp,
}

// @inline
function parseAs(notation: Notation, scale: i32, at: usize, end: usize, out: usize): bool {
  if (notation == Notation.Integer) return parseInteger(at, end, out);
  if (notation == Notation.Decimal) return parseDecimal64(at, end, POINT, 18, scale, out);
  if (notation == Notation.Double) return parseDouble(at, end, POINT, out) != DECLINED;
  if (notation == Notation.Date) return parseDate(at, end, out);
  return parseTimestamp(at, end, out) == LOCAL_TIME;
}

/** Stores dates in 4 bytes and all else in 8. */
export function parseTexts(notation: u32, scale: i32, views: usize, count: u32, out: usize, declined: usize): u32 {
  let total: u32 = 0;
  for (let i: u32 = 0; i < count; i++, views += 16, out += notation == Notation.Date ? 4 : 8) {
    const at = viewBytes(views);
    if (!parseAs(notation, scale, at, at + viewLength(views), out)) total = decline(declined, total, i);
  }
  return total;
}

// @inline
function printAs(notation: Notation, scale: i32, slot: usize, to: usize): usize {
  if (notation == Notation.Integer) return printInteger(load<i64>(slot), to);
  if (notation == Notation.Decimal) return printDecimal64(load<i64>(slot), scale, to);
  if (notation == Notation.Double) return printDouble(load<f64>(slot), to);
  if (notation == Notation.Date) return printDate(load<i32>(slot), to);
  return printTimestamp(load<i64>(slot), SPACE, to);
}

/** `text` needs 32 bytes for each row. */
export function printTexts(
  notation: u32,
  scale: i32,
  text: usize,
  values: usize,
  count: u32,
  views: usize,
  declined: usize,
): u32 {
  let total: u32 = 0;
  for (let i: u32 = 0; i < count; i++, views += 16, values += notation == Notation.Date ? 4 : 8) {
    const end = printAs(notation, scale, values, text);
    storeView(views, text, u32(end - text));
    if (end == text) total = decline(declined, total, i);
    text = end;
  }
  return total;
}
