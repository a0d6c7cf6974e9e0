/** Java's `\d`, `\p{Alpha}` and the like, as what stands between the brackets of a JavaScript class. */
import { notImplemented } from '../../../planner/errors.js';
import type { PatternReader } from './pattern-reader.js';

const WORD = '\\p{Alphabetic}\\p{M}\\p{Nd}\\p{Pc}\\p{Join_Control}';
const CASED = '\\p{Lowercase}\\p{Uppercase}\\p{Lt}';
const GRAPHIC = '\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}\\p{Cf}\\p{Co}';

/** What each POSIX class holds by default, and under `(?U)` or the prefix `Is`. */
const POSIX: Readonly<Record<string, readonly [ascii: string, unicode: string]>> = {
  Lower: ['a-z', '\\p{Lowercase}'],
  Upper: ['A-Z', '\\p{Uppercase}'],
  Alpha: ['a-zA-Z', '\\p{Alphabetic}'],
  Digit: ['0-9', '\\p{Nd}'],
  Alnum: ['a-zA-Z0-9', '\\p{Alphabetic}\\p{Nd}'],
  Punct: ['!-/:-@\\[-`{-~', '\\p{P}'],
  Graph: ['!-~', GRAPHIC],
  Print: [' -~', `${GRAPHIC}\\p{Zs}`],
  Blank: [' \\t', '\\p{Zs}\\t'],
  Cntrl: ['\\x00-\\x1f\\x7f', '\\p{Cc}'],
  XDigit: ['0-9a-fA-F', '\\p{Nd}\\p{Hex_Digit}'],
  Space: [' \\t-\\r', '\\p{White_Space}'],
  ASCII: ['\\x00-\\x7f', '\\x00-\\x7f'],
};

/** Names that follow `Is`, in lower case and without underscores. */
const PROPERTIES: Readonly<Record<string, string>> = {
  alphabetic: '\\p{Alphabetic}',
  assigned: '\\p{Assigned}',
  control: '\\p{Cc}',
  hexdigit: '\\p{Nd}\\p{Hex_Digit}',
  ideographic: '\\p{Ideographic}',
  joincontrol: '\\p{Join_Control}',
  letter: '\\p{L}',
  lowercase: '\\p{Lowercase}',
  noncharactercodepoint: '\\p{NChar}',
  punctuation: '\\p{P}',
  titlecase: '\\p{Lt}',
  uppercase: '\\p{Uppercase}',
  whitespace: '\\p{White_Space}',
  word: WORD,
};

const JAVA_CLASSES: Readonly<Record<string, string>> = {
  all: '\\x00-\\u{10ffff}',
  L1: '\\x00-\\xff',
  LD: '\\p{L}\\p{Nd}',
  javaAlphabetic: '\\p{Alphabetic}',
  javaDigit: '\\p{Nd}',
  javaISOControl: '\\p{Cc}',
  javaLetter: '\\p{L}',
  javaLetterOrDigit: '\\p{L}\\p{Nd}',
  javaLowerCase: '\\p{Lowercase}',
  javaSpaceChar: '\\p{Z}',
  javaUpperCase: '\\p{Uppercase}',
  javaWhitespace: '\\t-\\r\\x1c-\\x20\\u1680\\u2000-\\u2006\\u2008-\\u200a\\u2028\\u2029\\u205f\\u3000',
};

/** For the lower-case letter of `\d`, `\s`, `\w`, `\h` or `\v`. */
export function shorthandClass(letter: string, reader: PatternReader): string {
  if (letter === 'h') return '\\t\\p{Zs}\\u180e';
  if (letter === 'v') return '\\n-\\r\\x85\\u2028\\u2029';
  if (letter === 'w') return reader.has('U') ? WORD : '\\w';
  return POSIX[letter === 'd' ? 'Digit' : 'Space'][reader.has('U') ? 1 : 0];
}

export function propertyClass(name: string, reader: PatternReader): string {
  const members = findProperty(name, reader);
  if (members === undefined) {
    if (/^(In|blk=|block=|java)/.test(name)) throw notImplemented(`\\p{${name}} in regular expressions`);
    return reader.fail(`there is no class named ${name}`);
  }
  if (!reader.has('i')) return members;
  if (/^\\p\{gc=L[ult]\}$/.test(members)) return '\\p{LC}';
  return members === 'a-z' || members === 'A-Z' ? 'a-zA-Z' : /^\\p\{\w+case\}$/.test(members) ? CASED : members;
}

function findProperty(name: string, reader: PatternReader): string | undefined {
  const [, prefix = '', rest] = /^(Is|sc=|script=|gc=|general_category=)?([^]*)$/.exec(name) as RegExpExecArray;
  if (prefix.startsWith('s')) return script(rest);
  if (prefix === 'Is' || reader.has('U')) {
    const posix = Object.keys(POSIX).find((key) => key.toLowerCase() === rest.toLowerCase());
    if (posix) return POSIX[posix][1];
  }
  const plain =
    entry(POSIX, rest)?.[0] ??
    entry(JAVA_CLASSES, rest) ??
    (/^[A-Z].?$/.test(rest) ? ifKnown(`gc=${rest}`) : undefined);
  return prefix === 'Is' ? (entry(PROPERTIES, rest.toLowerCase().replaceAll('_', '')) ?? plain ?? script(rest)) : plain;
}

function entry<T>(table: Readonly<Record<string, T>>, name: string): T | undefined {
  return Object.hasOwn(table, name) ? table[name] : undefined;
}

function script(name: string): string | undefined {
  return ifKnown(`sc=${name.toLowerCase().replace(/(?<![a-z])[a-z]/g, (initial) => initial.toUpperCase())}`);
}

function ifKnown(property: string): string | undefined {
  try {
    return new RegExp(`\\p{${property}}`, 'u').source;
  } catch {
    return undefined;
  }
}
