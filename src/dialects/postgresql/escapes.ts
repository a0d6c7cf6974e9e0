/** The backslashes of `E'…'`. In any other string a backslash is an ordinary character. */
import { notImplemented, type Span } from '../../../planner/errors.js';

const ESCAPE = /''|\\(?:[0-7]{1,3}|x[\da-fA-F]{1,2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|[^])/g;
const CONTROLS: Readonly<Record<string, string | undefined>> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' };

export function unescape(body: string, span: Span): string {
  return body.replace(ESCAPE, (escape) => {
    const letter = escape[1];
    const isOctal = /[0-7]/.test(letter);
    const isUnicode = letter === 'u' || letter === 'U';
    if (escape.length === 2 && !isOctal && !isUnicode) return CONTROLS[letter] ?? letter;
    const code = isOctal ? parseInt(escape.slice(1), 8) : parseInt(escape.slice(2), 16);
    // A byte beyond ASCII, or a surrogate, is only a part of a character.
    const isCharacter = code > 0 && (isUnicode ? code <= 0x10ffff && code >> 11 !== 0x1b : code < 0x80);
    if (!isCharacter) throw notImplemented(`the escape ${escape}`, span);
    return String.fromCodePoint(code);
  });
}
