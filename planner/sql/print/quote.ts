/**
 * Names and strings, quoted so that they stay text. Every name is in backquotes, so no list of keywords is needed, and
 * no string is in double quotes, which a setting turns into a name. Spark replaces `${…}` before it parses, even
 * inside quotes, so those two characters never stand side by side.
 */
import { quoteName } from '../../errors.js';
import type { Name } from '../syntax.js';
import { bracketedList, type Text } from './text.js';

const NEEDS_ESCAPE = /['\\]|(?<=\$)\{|[\p{Cc}\p{Cs}]/gu;

/** As the name of a function, each of these would begin some other piece of syntax. */
const MISLEADING =
  /^(all|any|case|cube|distinct|false|from|identifier|in|lateral|not|null|rollup|select|some|stream|table|true|values|with)$/i;

export function printString(value: string): string {
  return `'${value.replace(NEEDS_ESCAPE, escape)}'`;
}

function escape(character: string): string {
  if ("'\\{".includes(character)) return `\\${character}`;
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

export function printIdentifier(name: string): string {
  return printName([name]);
}

export function printName(name: Name): string {
  const quoted = name.map(quoteName).join('.');
  return quoted.includes('${') ? `IDENTIFIER(${printString(quoted)})` : quoted;
}

export function printIdentifiers(names: readonly string[]): Text {
  return bracketedList(names, printIdentifier);
}

/** The name of a function, hint or format, which is bare where it can be. */
export function printWord(name: string): string {
  const printPart = (part: string): string =>
    /^[a-z_]\w*$/i.test(part) && !MISLEADING.test(part) ? part : printIdentifier(part);
  return name.split('.').map(printPart).join('.');
}

export function printOptions(options: ReadonlyMap<string, string>): Text {
  return bracketedList([...options], ([key, value]) => `${printString(key)} = ${printString(value)}`);
}
