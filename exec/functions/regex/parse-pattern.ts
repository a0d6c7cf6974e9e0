/** Parses Java's syntax of regular expressions. */
import { notImplemented } from '../../../planner/errors.js';
import { acceptNamedClass, rangeSet, readClass, sourceOf } from './character-class.js';
import { shorthandClass } from './named-classes.js';
import { PatternReader } from './pattern-reader.js';
import type { ParsedPattern, PatternNode } from './pattern-tree.js';

const LINE_ENDS = '\\n\\r\\x85\\u2028\\u2029';
const OUTSIDE_CRLF = '(?!(?<=\\r)\\n)';
const NOTHING: PatternNode = { kind: 'sequence', parts: [] };

const assertion = (source: string): PatternNode => ({ kind: 'assertion', source });
const character = (source: string): PatternNode => ({ kind: 'character', source });

export function parsePattern(pattern: string): ParsedPattern {
  return new PatternParser(new PatternReader(pattern)).parse();
}

class PatternParser {
  private groupCount = 0;
  private readonly groupsByName = new Map<string, number>();

  constructor(private readonly reader: PatternReader) {}

  parse(): ParsedPattern {
    const root = this.choice();
    if (!this.reader.atEnd()) this.reader.fail('a ) closes nothing');
    return { root, groupCount: this.groupCount, groupsByName: this.groupsByName };
  }

  private choice(): PatternNode {
    const parts = [this.sequence()];
    while (this.reader.accept('|')) parts.push(this.sequence());
    return parts.length === 1 ? parts[0] : { kind: 'choice', parts };
  }

  private sequence(): PatternNode {
    const { reader } = this;
    const parts = [];
    while (!reader.atEnd() && !reader.sees('|') && !reader.sees(')')) {
      const flags = reader.match(/\(\?([idmsuxU]*)(?:-([idmsuxU]*))?\)/y);
      if (flags) this.setFlags(flags);
      else parts.push(this.quantified(this.atom()));
    }
    return { kind: 'sequence', parts };
  }

  private setFlags([, on, off = '']: RegExpExecArray): void {
    this.reader.flags = [...new Set(this.reader.flags + on)].filter((flag) => !off.includes(flag)).join('');
  }

  private quantified(body: PatternNode): PatternNode {
    const { reader } = this;
    const bounds = this.bounds();
    if (!bounds) return body;
    const isLazy = reader.accept('?');
    const repetition: PatternNode = { kind: 'repetition', body, least: bounds[0], most: bounds[1], isLazy };
    if (isLazy || !reader.accept('+')) return repetition;
    // In Java, each round of a possessive repetition is atomic too.
    return {
      kind: 'atomic',
      body: body.kind === 'character' ? repetition : { ...repetition, body: { kind: 'atomic', body } },
    };
  }

  private bounds(): [least: number, most: number] | undefined {
    const { reader } = this;
    if (reader.accept('?')) return [0, 1];
    if (reader.accept('*')) return [0, Infinity];
    if (reader.accept('+')) return [1, Infinity];
    if (!reader.accept('{')) return undefined;
    const [, least, most = least] = reader.match(/(\d{1,10})(?:,(\d{0,10}))?\}/y) ?? reader.fail('a { starts no count');
    if (most && Number(most) < Number(least)) reader.fail('a count runs backwards');
    return [Number(least), most ? Number(most) : Infinity];
  }

  private atom(): PatternNode {
    const { reader } = this;
    if (reader.accept('(')) return reader.nested(() => this.group());
    if (reader.accept('[')) return character(sourceOf(readClass(reader)));
    if (reader.accept('.')) return character(reader.has('s') ? '[^]' : `[^${this.lineEnds()}]`);
    if (reader.accept('^')) return assertion(reader.has('m') ? this.lineStart() : '^');
    if (reader.accept('$')) return assertion(reader.has('m') ? this.lineEnd() : this.lastLineEnd());
    if (reader.match(/[*+?]/y)) reader.fail('a *, + or ? has nothing to repeat');
    if (reader.sees('{')) return NOTHING;
    return this.specialEscape() ?? this.reference() ?? character(sourceOf(acceptNamedClass(reader) ?? this.literal()));
  }

  private literal(): ReturnType<typeof rangeSet> {
    const code = this.reader.character();
    return rangeSet(code, code, this.reader);
  }

  private group(): PatternNode {
    const { reader } = this;
    const look = reader.match(/\?(<?[=!])/y);
    if (look) return { kind: 'look', how: look[1] as '=', body: this.groupBody() };
    if (reader.accept('?>')) return { kind: 'atomic', body: this.groupBody() };
    const flags = reader.match(/\?([idmsuxU]*)(?:-([idmsuxU]*))?:/y);
    if (flags) {
      this.setFlags(flags);
      return this.groupBody();
    }
    const group = ++this.groupCount;
    if (reader.accept('?')) {
      const [, name] = reader.match(/<([a-zA-Z][a-zA-Z\d]*)>/y) ?? reader.fail('a group starts with an unknown (?');
      if (this.groupsByName.has(name)) reader.fail(`two groups are named ${name}`);
      this.groupsByName.set(name, group);
    }
    return { kind: 'capture', group, body: this.groupBody() };
  }

  private groupBody(): PatternNode {
    const body = this.choice();
    return this.reader.accept(')') ? body : this.reader.fail('a ( is never closed');
  }

  private reference(): PatternNode | undefined {
    const { reader } = this;
    const found = reader.match(/\\(?:([1-9])|k<(\w+)>)/y);
    if (!found) return undefined;
    if (reader.has('i')) throw notImplemented('back references that ignore letter case');
    const [, digit, name] = found;
    let group = digit ? Number(digit) : (this.groupsByName.get(name) ?? reader.fail(`no group is named ${name}`));
    // Further digits belong to the number for as long as there is such a group.
    while (digit && group * 10 <= this.groupCount) {
      const next = reader.match(new RegExp(`[0-${Math.min(9, this.groupCount - group * 10)}]`, 'y'));
      if (!next) break;
      group = group * 10 + Number(next[0]);
    }
    return { kind: 'reference', group };
  }

  private specialEscape(): PatternNode | undefined {
    const { reader } = this;
    const name = reader.match(/\\(b\{g\}|[AbBGRXzZ])/y)?.[1];
    switch (name) {
      case undefined:
        return undefined;
      case 'A':
        return assertion('^');
      case 'z':
        return assertion('$');
      case 'Z':
        return assertion(this.lastLineEnd());
      case 'b':
      case 'B': {
        const word = reader.has('U') ? `[${shorthandClass('w', reader)}]` : '[\\p{L}\\p{Nd}\\p{Mn}_]';
        const [afterWord, afterOther] = name === 'b' ? '!=' : '=!';
        return assertion(`(?:(?<=${word})(?${afterWord}${word})|(?<!${word})(?${afterOther}${word}))`);
      }
      case 'R':
        // Java never takes a repeated line end apart again.
        return character(
          `(?:\\r\\n|${Array.from('*+?{').some((token) => reader.sees(token)) ? '(?!\\r\\n)' : ''}[${shorthandClass('v', reader)}])`,
        );
      default:
        throw notImplemented(`\\${name} in regular expressions`);
    }
  }

  private lineEnds(): string {
    return this.reader.has('d') ? '\\n' : LINE_ENDS;
  }

  private outsideLineEnd(): string {
    return this.reader.has('d') ? '' : OUTSIDE_CRLF;
  }

  private lineStart(): string {
    return `(?<![^${this.lineEnds()}])(?!$)${this.outsideLineEnd()}`;
  }

  private lineEnd(): string {
    return `(?![^${this.lineEnds()}])${this.outsideLineEnd()}`;
  }

  /** Java's `$` also matches before a line end that closes the text. */
  private lastLineEnd(): string {
    return this.reader.has('d') ? '(?=\\n?$)' : `(?=(?:\\r\\n|[${LINE_ENDS}])?$)${OUTSIDE_CRLF}`;
  }
}
