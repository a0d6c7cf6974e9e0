/** Reads Java's character classes. What brackets cannot say in JavaScript is said with choices and lookahead. */
import { propertyClass, shorthandClass } from './named-classes.js';
import type { PatternReader } from './pattern-reader.js';

/** No later character has another letter case. */
const LAST_CASED = 0x1e943;
const LAST_ASCII = 0x7f;

/** Either what goes between brackets, or a whole expression that matches one character. */
type CharacterSet = { readonly members: string; readonly source?: undefined } | { readonly source: string };

export function sourceOf(set: CharacterSet): string {
  return set.source ?? `[${set.members}]`;
}

function complement(set: CharacterSet): CharacterSet {
  return { source: set.source === undefined ? `[^${set.members}]` : `(?:(?!${set.source})[^])` };
}

function union(sets: readonly CharacterSet[]): CharacterSet {
  const members = sets.map((set) => (set.source === undefined ? set.members : '')).join('');
  const others = sets.flatMap((set) => set.source ?? []);
  if (others.length === 0) return { members };
  // The lookahead keeps overlapping choices from being tried one after another when the match backtracks.
  return { source: `(?:(?=[${members}]|${others.join('|')})[^])` };
}

function escaped(code: number): string {
  return `\\u{${code.toString(16)}}`;
}

function otherCases(code: number): number[] {
  const character = String.fromCodePoint(code);
  const [upper, lower] = [character.toUpperCase(), character.toLowerCase()];
  return [upper, lower, upper.toLowerCase()].flatMap((other) =>
    other !== character && other.length === character.length && Array.from(other).length === 1
      ? (other.codePointAt(0) as number)
      : [],
  );
}

/** Node 20 cannot ignore case in part of a pattern, nor for ASCII alone as Java does, so both cases are spelt out. */
export function rangeSet(first: number, last: number, reader: PatternReader): CharacterSet {
  let members = first === last ? escaped(first) : `${escaped(first)}-${escaped(last)}`;
  if (reader.has('i')) {
    const end = Math.min(last, reader.has('u') || reader.has('U') ? LAST_CASED : LAST_ASCII);
    for (let code = first; code <= end; code++) members += otherCases(code).map(escaped).join('');
  }
  return { members };
}

/** Takes `\d`, `\P{L}` or the like, if one comes next. */
export function acceptNamedClass(reader: PatternReader): CharacterSet | undefined {
  const found = reader.match(/\\(?:([dDsSwWhHvV])|([pP])(?:\{([^}]*)\}|(\w)))/y);
  if (!found) return undefined;
  const letter = found[1] ?? found[2];
  const members = found[1] ? shorthandClass(letter.toLowerCase(), reader) : propertyClass(found[3] ?? found[4], reader);
  if (letter === letter.toLowerCase()) return { members };
  return complement({ members });
}

/** The opening bracket is already taken. */
export function readClass(reader: PatternReader): CharacterSet {
  const isNegated = reader.match(/\^/y) !== null;
  const operands: CharacterSet[][] = [[]];
  // A closing bracket at the very start stands for itself.
  do {
    if (reader.atEnd()) reader.fail('a [ is never closed');
    if (reader.accept('&&')) operands.push([]);
    else operands[operands.length - 1].push(readMember(reader));
  } while (!reader.accept(']'));
  const [first = reader.fail('a class is empty'), ...others] = operands.filter((sets) => sets.length > 0).map(union);
  const conditions = others.map((other) => `(?=${sourceOf(other)})`).join('');
  const set = conditions ? { source: `(?:${conditions}${sourceOf(first)})` } : first;
  return isNegated ? complement(set) : set;
}

function readMember(reader: PatternReader): CharacterSet {
  if (reader.accept('[')) return reader.nested(() => readClass(reader));
  const named = acceptNamedClass(reader);
  if (named) return named;
  const first = reader.character();
  const last = reader.sees('-') && reader.match(/-(?![[\]])/y) ? reader.character() : first;
  return last < first ? reader.fail('a range runs backwards') : rangeSet(first, last, reader);
}
