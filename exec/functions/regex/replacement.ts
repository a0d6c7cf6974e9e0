/** Java's replacement strings: `$1` and `${name}` stand for groups, and a backslash takes the next character as it is. */
import { TsqlError } from '../../../planner/errors.js';
import type { Match, Matcher } from './matcher.js';

export function compileReplacement(replacement: string, matcher: Matcher): (match: Match) => string {
  const refuse = (fault: string): never => {
    throw new TsqlError('INVALID_REGEXP_REPLACE', {
      message: `The replacement '${replacement}' ${fault}.`,
      hint: 'A backslash before a $ or a backslash makes it plain text.',
    });
  };
  const numbered = (digits: string): (string | number)[] => {
    // Digits belong to the number for as long as there is such a group.
    let length = 1;
    while (length < digits.length && Number(digits.slice(0, length + 1)) <= matcher.groupCount) length++;
    const group = Number(digits.slice(0, length));
    return group <= matcher.groupCount ? [group, digits.slice(length)] : refuse(`refers to the missing group ${group}`);
  };
  const tokens = replacement.matchAll(/([^\\$]+)|\\([^])|\$(\d+)|\$\{(\w+)\}|[\\$]/g);
  const pieces = Array.from(tokens).flatMap(([token, text, escaped, digits, name]) => {
    if (digits) return numbered(digits);
    if (name) return matcher.groupsByName.get(name) ?? refuse(`refers to the missing group ${name}`);
    return text ?? escaped ?? refuse(`has a stray ${token}`);
  });
  return (match) => {
    let text = '';
    for (const piece of pieces) text += typeof piece === 'string' ? piece : matcher.group(match, piece);
    return text;
  };
}
