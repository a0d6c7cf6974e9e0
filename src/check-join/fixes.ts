/** The changes after which keys of text may match. What is counted and what is suggested come from the same SQL. */
import { typedName } from '../../planner/wording.js';
import type { Key } from './keys.js';
import type { Fix } from './result.js';

interface FixSpec {
  readonly apply: (key: string) => string;
  /** Follows "would match". */
  readonly wording: string;
}

export const FIXES: Readonly<Record<Fix, FixSpec>> = {
  trim: { apply: (key) => `trim(${key})`, wording: 'without surrounding spaces' },
  case: { apply: (key) => `lower(${key})`, wording: 'if letter case were ignored' },
  // The last character stays, so that '0' does not become the empty string.
  'leading-zeros': { apply: (key) => `regexp_replace(${key}, '^0+(?=.)', '')`, wording: 'without leading zeros' },
};

export function isText({ comparedAs }: Key): boolean {
  return comparedAs.kind === 'string';
}

/** One column of a key, given as SQL, with the fix if it is text. */
export function fixed(sql: string, key: Key, fix: Fix): string {
  return isText(key) ? FIXES[fix].apply(sql) : sql;
}

/** The condition for the user to copy. */
export function suggestedCondition(keys: readonly Key[], fix: Fix): string {
  const side = (alias: string, name: string, key: Key): string => fixed(`${alias}.${typedName(name)}`, key, fix);
  return keys.map((key) => `${side('l', key.left.name, key)} = ${side('r', key.right.name, key)}`).join(' AND ');
}
