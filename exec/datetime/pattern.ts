/** Splits a pattern such as `yyyy-MM-dd[ HH:mm]` into its parts, and refuses those of Java's that Spark refuses. */
import { TsqlError } from '../../planner/errors.js';
import { MONTH_NAMES, WEEKDAY_NAMES } from './calendar.js';

export interface PatternField {
  readonly kind: 'field';
  readonly letter: string;
  readonly count: number;
}

export type PatternPart =
  | PatternField
  | { readonly kind: 'text'; readonly text: string }
  | { readonly kind: 'optional'; readonly parts: readonly PatternPart[] };

/** How many times each letter may be repeated, as a string of digits. */
const COUNTS: Readonly<Record<string, string>> = {
  G: '1234',
  y: '123456',
  Q: '1234',
  q: '1234',
  M: '1234',
  L: '1234',
  D: '123',
  d: '12',
  E: '1234',
  F: '1',
  g: '123456789',
  a: '1',
  H: '12',
  h: '12',
  K: '12',
  k: '12',
  m: '12',
  s: '12',
  S: '123456789',
  V: '2',
  v: '14',
  z: '1234',
  O: '14',
  X: '12345',
  x: '12345',
  Z: '12345',
};

const WEEK_BASED_LETTERS = 'YWwuec';
const FORMAT_ONLY_LETTERS = 'EFgqQ';
const MAX_NESTING = 100;
/** What Spark 2 accepted. Spark has a class of its own for patterns that have stopped working since. */
const SPARK_2_PATTERN = /^(?:'[^']*'|[GyMdkHmsSEDFwWahKzZYuLec]|X{1,3}(?!X)|[^A-Za-z'])*$/;

/** `y` becomes `u`, the signed year, unless the pattern has an era to go with it. */
export function readPattern(pattern: string, purpose: 'format' | 'parse'): PatternPart[] {
  const hasEra = pattern.replace(/'[^']*'/g, '').includes('G');
  const open: PatternPart[][] = [[]];
  for (const [token] of pattern.matchAll(/'(?:[^']|'')*'(?!')|([A-Za-z])\1*|[^]/g)) {
    const parts = open[open.length - 1];
    const [first] = token;
    if (/[A-Za-z]/.test(first)) {
      checkField(token, pattern, purpose);
      parts.push({ kind: 'field', letter: first === 'y' && !hasEra ? 'u' : first, count: token.length });
    } else if (token === '[' && open.length <= MAX_NESTING) {
      const inner: PatternPart[] = [];
      parts.push({ kind: 'optional', parts: inner });
      open.push(inner);
    } else if (token === ']' && open.length > 1) {
      open.pop();
    } else if ("'[]{}#".includes(first) && token.length === 1) {
      throw badPattern(pattern, `${token} is unmatched or reserved`);
    } else {
      parts.push({ kind: 'text', text: first === "'" ? token.slice(1, -1).replaceAll("''", "'") || "'" : token });
    }
  }
  return open[0];
}

function checkField(token: string, pattern: string, purpose: 'format' | 'parse'): void {
  const [letter] = token;
  if (WEEK_BASED_LETTERS.includes(letter))
    throw badPattern(pattern, `${letter} counts in weeks, which only extract() does`);
  if (!Object.hasOwn(COUNTS, letter)) throw badPattern(pattern, `${letter} stands for nothing`);
  if (purpose === 'parse' && FORMAT_ONLY_LETTERS.includes(letter))
    throw badPattern(pattern, `${letter} can be written but not read`);
  if (token.length > 9 || !COUNTS[letter].includes(String(token.length)))
    throw badPattern(pattern, `${token} has the wrong number of letters`);
}

function badPattern(pattern: string, reason: string): TsqlError {
  return new TsqlError(
    SPARK_2_PATTERN.test(pattern) ? 'INCONSISTENT_BEHAVIOR_CROSS_VERSION' : 'INVALID_DATETIME_PATTERN',
    {
      message: `'${pattern}' is not a date or time pattern: ${reason}.`,
      hint: 'A pattern looks like yyyy-MM-dd HH:mm:ss.SSS, with other letters between single quotes.',
    },
  );
}

/** The words that stand for a field's values, from its lowest up. Undefined if the field is a number. */
export function wordsFor({ letter, count }: PatternField): readonly string[] | undefined {
  const inStyle = (names: readonly string[]): readonly string[] =>
    count === 4 ? names : names.map((name) => name.slice(0, 3));
  if (letter === 'a') return ['AM', 'PM'];
  if (letter === 'G') return count === 4 ? ['Before Christ', 'Anno Domini'] : ['BC', 'AD'];
  if (letter === 'E') return inStyle(WEEKDAY_NAMES);
  if (count < 3) return undefined;
  if (letter === 'M' || letter === 'L') return inStyle(MONTH_NAMES);
  if (letter !== 'Q' && letter !== 'q') return undefined;
  return count === 4 ? ['1st quarter', '2nd quarter', '3rd quarter', '4th quarter'] : ['Q1', 'Q2', 'Q3', 'Q4'];
}

export type OffsetStyle =
  | { readonly kind: 'gmt'; readonly padded: boolean }
  | {
      readonly kind: 'iso';
      /** What stands for an offset of zero. */
      readonly zero: string;
      readonly separator: string;
      readonly needsMinutes: boolean;
      readonly allowsSeconds: boolean;
    };

/** How a field spells an offset from Greenwich. Undefined if the field is something else. */
export function offsetStyle({ letter, count }: PatternField): OffsetStyle | undefined {
  if (letter === 'O' || (letter === 'Z' && count === 4)) return { kind: 'gmt', padded: count === 4 };
  if (letter === 'Z')
    return offsetStyle(count === 5 ? { kind: 'field', letter: 'X', count } : { kind: 'field', letter: 'x', count: 2 });
  if (letter !== 'X' && letter !== 'x') return undefined;
  const separator = count === 3 || count === 5 ? ':' : '';
  const zero = letter === 'X' ? 'Z' : count === 1 ? '+00' : `+00${separator}00`;
  return { kind: 'iso', zero, separator, needsMinutes: count > 1, allowsSeconds: count > 3 };
}
