/** Java's regular expressions, run by JavaScript's engine. Every match of a user's pattern goes through `run`. */
import { limitExceeded, notImplemented } from '../../../planner/errors.js';
import { demandWatch } from '../../patience.js';
import { unitsAt } from '../string/code-points.js';
import { harmlessLength } from './effort.js';
import { parsePattern } from './parse-pattern.js';
import { translate } from './translate.js';

export type Match = RegExpExecArray;

export class Matcher {
  readonly groupCount: number;
  readonly groupsByName: ReadonlyMap<string, number>;
  private readonly groups: ReadonlyMap<number, number>;
  private readonly source: string;
  private readonly harmlessLength: number;
  private expression: RegExp | undefined;

  constructor(readonly pattern: string) {
    const { root, groupCount, groupsByName } = parsePattern(pattern);
    ({ source: this.source, groups: this.groups } = translate(root));
    this.harmlessLength = harmlessLength(root);
    this.groupCount = groupCount;
    this.groupsByName = groupsByName;
  }

  first(text: string): Match | null {
    return this.run(text, 0);
  }

  /** The match after `match`, in the same text. */
  next({ input, index, 0: matched }: Match): Match | null {
    return this.run(input, index + (matched.length || unitsAt(input, index)));
  }

  all(text: string): Match[] {
    const matches = [];
    for (let match = this.first(text); match; match = this.next(match)) matches.push(match);
    return matches;
  }

  /** What a group matched, or '' if it took no part. */
  group(match: Match, group: number): string {
    const position = this.groups.get(group);
    if (position !== undefined) return match[position] ?? '';
    throw notImplemented(`reading group ${group} of '${this.pattern}', which a repetition may skip or leave empty`);
  }

  private run(text: string, from: number): Match | null {
    if (text.length > this.harmlessLength) demandWatch();
    try {
      this.expression ??= new RegExp(this.source, 'gu');
      this.expression.lastIndex = from;
      return this.expression.exec(text);
    } catch (cause) {
      if (!(cause instanceof RangeError || cause instanceof SyntaxError)) throw cause;
      throw limitExceeded({ message: 'A regular expression is too large, or repeats too often in one string.', cause });
    }
  }
}
