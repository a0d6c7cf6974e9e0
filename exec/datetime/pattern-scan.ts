/** Picks the fields out of a text by a pattern, as Java's strict parser does but in any letter case. */
import { fractionToMicros } from './clock.js';
import { type OffsetStyle, offsetStyle, type PatternField, type PatternPart, wordsFor } from './pattern.js';
import { matchZoneName } from './zone-names.js';
import { findZone, type TimeZone } from './zone.js';

export interface Scan {
  readonly text: string;
  at: number;
  /** By pattern letter. Words count from 1, and `S` is in microseconds. */
  fields: Partial<Record<string, number>>;
  zone?: TimeZone;
  offset?: TimeZone;
}

/** Moves the scan past what it reads, or gives false. */
export type Scanner = (scan: Scan) => boolean;

const MAX_DIGITS = 19;

export function sequenceScanner(parts: readonly PatternPart[]): Scanner {
  const scanners = parts.map((part, index) => {
    if (part.kind === 'text') return textScanner(part.text);
    if (part.kind === 'optional') return optionalScanner(sequenceScanner(part.parts));
    return fieldScanner(part, digitsReserved(parts, index + 1));
  });
  return (scan) => scanners.every((scanner) => scanner(scan));
}

/** In `yyyyMMdd` the year, whose width varies, must leave four digits to the fixed fields after it. */
function digitsReserved(parts: readonly PatternPart[], from: number): number {
  let digits = 0;
  for (let index = from; index < parts.length; index++) {
    const part = parts[index];
    if (part.kind !== 'field' || !hasFixedWidth(part)) break;
    digits += part.count;
  }
  return digits;
}

function hasFixedWidth({ letter, count }: PatternField): boolean {
  if (letter === 'S') return count === 1;
  return letter === 'D' ? count === 3 : count === 2 && 'uyMLdHhKkms'.includes(letter);
}

function textScanner(text: string): Scanner {
  const lowered = text.toLowerCase();
  return (scan) => {
    if (
      !scan.text.startsWith(text, scan.at) &&
      scan.text.slice(scan.at, scan.at + text.length).toLowerCase() !== lowered
    )
      return false;
    scan.at += text.length;
    return true;
  };
}

function optionalScanner(scanner: Scanner): Scanner {
  return (scan) => {
    const trial = { ...scan, fields: { ...scan.fields } };
    if (scanner(trial)) Object.assign(scan, trial);
    return true;
  };
}

function fieldScanner(field: PatternField, reserved: number): Scanner {
  const letter = field.letter === 'L' ? 'M' : field.letter;
  const style = offsetStyle(field);
  if (style) return offsetScanner(style);
  if ('Vvz'.includes(letter)) return (scan) => scanZone(scan, field);
  if (letter === 'S') return (scan) => scanFraction(scan, field.count);
  const words = wordsFor(field)?.map(textScanner);
  if (!words) return numberScanner({ ...field, letter }, reserved);
  return (scan) => {
    const index = words.findIndex((word) => word(scan));
    return index >= 0 && setField(scan, letter, index + 1);
  };
}

/** A field that a pattern repeats must agree with itself. */
function setField({ fields }: Scan, letter: string, value: number): boolean {
  return (fields[letter] ??= value) === value;
}

function countDigits(text: string, from: number, most: number): number {
  let count = 0;
  while (count < most && text.charCodeAt(from + count) >= 48 && text.charCodeAt(from + count) <= 57) count++;
  return count;
}

function numberScanner(field: PatternField, reserved: number): Scanner {
  const { letter, count } = field;
  const isFixed = hasFixedWidth(field);
  const isYear = letter === 'u' || letter === 'y';
  const most = isFixed ? count : letter === 'D' && count > 1 ? 3 : MAX_DIGITS;
  const plusWhenWide = isYear && count >= 4;
  const base = isYear && count === 2 ? 2000 : 0;
  return (scan) => {
    const { text } = scan;
    const sign = text[scan.at];
    const isSigned = (sign === '-' && most === MAX_DIGITS) || (sign === '+' && plusWhenWide);
    const start = isSigned ? scan.at + 1 : scan.at;
    const available = countDigits(text, start, isFixed ? most : most + reserved);
    const width = isFixed ? count : Math.max(count, available - reserved);
    if (available < count || (plusWhenWide && sign !== '-' && isSigned !== width > count)) return false;
    let value = 0;
    for (scan.at = start; scan.at < start + width; scan.at++) value = value * 10 + text.charCodeAt(scan.at) - 48;
    return sign === '-' ? value !== 0 && setField(scan, letter, -value) : setField(scan, letter, base + value);
  };
}

function scanFraction(scan: Scan, most: number): boolean {
  const start = scan.at;
  scan.at += countDigits(scan.text, start, most);
  return scan.at > start && setField(scan, 'S', fractionToMicros(scan.text.slice(start, scan.at)));
}

function offsetScanner(style: OffsetStyle): Scanner {
  const expression = new RegExp(offsetExpression(style), 'iy');
  return (scan) => {
    expression.lastIndex = scan.at;
    const match = expression.exec(scan.text);
    if (!match) return false;
    const [, hours = '+0', minutes = '00', seconds = '00'] = match;
    scan.at = expression.lastIndex;
    scan.offset = findZone(`${hours}:${minutes}:${seconds}`);
    return scan.offset !== undefined;
  };
}

function offsetExpression(style: OffsetStyle): string {
  const twoDigits = '(\\d\\d)';
  if (style.kind === 'gmt') {
    const hoursAndMinutes = style.padded ? `([+-]\\d\\d):${twoDigits}` : `([+-]\\d\\d?)(?::${twoDigits})?`;
    return `GMT(?:${hoursAndMinutes}(?::${twoDigits})?)?`;
  }
  const part = `(?:${style.separator}${twoDigits})`;
  const offset = `([+-]\\d\\d)${part}${style.needsMinutes ? '' : '?'}${style.allowsSeconds ? `${part}?` : ''}`;
  return style.zero === 'Z' ? `Z|${offset}` : offset;
}

function scanZone(scan: Scan, { letter, count }: PatternField): boolean {
  const rest = scan.text.slice(scan.at);
  const id = /^(?:(?:UTC|GMT|UT)?[+-]\d\d:\d\d(?::\d\d)?|[A-Z]\w*\/[\w+/-]+|UTC|GMT|UT|Z)/.exec(rest)?.[0];
  const byId = id && findZone(id);
  const match = byId
    ? { zone: byId, length: id.length }
    : letter === 'V'
      ? undefined
      : matchZoneName(rest, count === 4 ? 'long' : 'short');
  if (!match) return false;
  scan.zone = match.zone;
  scan.at += match.length;
  return true;
}
