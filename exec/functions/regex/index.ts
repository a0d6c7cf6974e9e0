/** The functions that take a regular expression. */
import { TsqlError } from '../../../planner/errors.js';
import type { Value } from '../../../planner/types.js';
import { inCapitals } from '../column-names.js';
import { type Family, rememberLast, scalar, t, takes } from '../define.js';
import { countCharacters, offsetAfter } from '../string/code-points.js';
import { checkResultSize } from '../string/result-size.js';
import { type Match, Matcher } from './matcher.js';
import { compileReplacement } from './replacement.js';
import { splitAtText } from './split-at-text.js';

/** The implementation for `.prepare(…)` of a function whose second argument is the pattern. */
function withMatcher<Rest extends unknown[], Result extends Value>(
  compute: (text: string, matcher: Matcher, ...rest: Rest) => Result,
): () => (text: string, pattern: string, ...rest: Rest) => Result {
  return () => {
    const matcherFor = rememberLast((pattern: string) => new Matcher(pattern));
    return (text, pattern, ...rest) => compute(text, matcherFor(pattern), ...rest);
  };
}

function extract(match: Match, matcher: Matcher, group: number): string {
  if (group >= 0 && group <= matcher.groupCount) return matcher.group(match, group);
  throw new TsqlError('INVALID_PARAMETER_VALUE.REGEX_GROUP_INDEX', {
    message: `'${matcher.pattern}' has no group ${group}.`,
    hint: `Ask for 0, the whole match${matcher.groupCount > 0 ? `, or for a group up to ${matcher.groupCount}` : ''}.`,
  });
}

function replacer(): (text: string, pattern: string, replacement: string, position: number) => string {
  const compile = rememberLast((pattern: string) => {
    const matcher = new Matcher(pattern);
    return { matcher, expansionOf: rememberLast((replacement: string) => compileReplacement(replacement, matcher)) };
  });
  return (text, pattern, replacement, position) => {
    const { matcher, expansionOf } = compile(pattern);
    const start = offsetAfter(text, position - 1);
    if (position > 1 && start === text.length) return text;
    const rest = text.slice(start);
    let [result, copied] = [text.slice(0, start), 0];
    for (let match = matcher.first(rest); match; match = matcher.next(match)) {
      result += rest.slice(copied, match.index) + expansionOf(replacement)(match);
      copied = match.index + match[0].length;
      checkResultSize('regexp_replace', result.length);
    }
    return result + rest.slice(copied);
  };
}

function checkPosition(position: Value | undefined): void {
  if (typeof position !== 'number' || position > 0) return;
  throw new TsqlError('DATATYPE_MISMATCH.VALUE_OUT_OF_RANGE', {
    message: `regexp_replace cannot start at position ${position}: the first is 1.`,
  });
}

/** An empty match at the start splits nothing off. Nor does the empty pattern at the end. */
function split(text: string, matcher: Matcher, limit: number): string[] {
  const parts = [];
  let copied = 0;
  for (let match = matcher.first(text); match && parts.length + 1 !== limit; match = matcher.next(match)) {
    const end = match.index + match[0].length;
    if (end === 0 || (matcher.pattern === '' && end === text.length)) continue;
    parts.push(text.slice(copied, match.index));
    copied = end;
  }
  parts.push(text.slice(copied));
  return parts;
}

const groupNumber = t.optional(t.int, 1);

export const regexFunctions: Family = [
  scalar(
    { name: 'rlike', aliases: ['regexp', 'regexp_like'], columnName: inCapitals },
    'Whether a regular expression matches anywhere in a string.',
    [
      takes(t.string, t.string)
        .gives(t.boolean)
        .prepare(withMatcher((text, matcher) => matcher.first(text) !== null)),
    ],
  ),
  scalar('regexp_count', 'How many times a regular expression matches.', [
    takes(t.string, t.string)
      .gives(t.int)
      .prepare(withMatcher((text, matcher) => matcher.all(text).length)),
  ]),
  scalar('regexp_substr', 'The first match, or NULL if there is none or it is empty.', [
    takes(t.string, t.string)
      .gives(t.string)
      .prepare(withMatcher((text, matcher) => matcher.first(text)?.[0] || null)),
  ]),
  scalar('regexp_instr', 'The position of the first match, or 0.', [
    takes(t.string, t.string, t.optional(t.int, 0))
      .gives(t.int)
      .prepare(
        withMatcher<[number], number>((text, matcher) => {
          const match = matcher.first(text);
          return match ? countCharacters(text, match.index) + 1 : 0;
        }),
      ),
  ]),
  scalar('regexp_extract', "A group of the first match, or '' if there is none. Group 0 is the whole match.", [
    takes(t.string, t.string, groupNumber)
      .gives(t.string)
      .prepare(
        withMatcher((text, matcher, group: number) => {
          const match = matcher.first(text);
          return match ? extract(match, matcher, group) : '';
        }),
      ),
  ]),
  scalar('regexp_extract_all', 'A group of every match.', [
    takes(t.string, t.string, groupNumber)
      .gives(t.arrayOf(t.string))
      .prepare(
        withMatcher((text, matcher, group: number) => matcher.all(text).map((match) => extract(match, matcher, group))),
      ),
  ]),
  scalar('regexp_replace', 'Replaces every match from a position on. In the replacement, $1 is the first group.', [
    takes(t.string, t.string, t.string, t.optional(t.constant(t.int), 1))
      .gives((_, { constants }) => {
        checkPosition(constants[3]);
        return t.string.type;
      })
      .prepare(replacer),
  ]),
  scalar('split', 'The parts between the matches of a regular expression, and no more than a positive limit.', [
    takes(t.string, t.string, t.optional(t.int, -1))
      .gives(t.arrayOf(t.string))
      .accelerate(splitAtText)
      .prepare(withMatcher(split)),
  ]),
];
