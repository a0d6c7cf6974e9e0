/** A place in the text of a Java regular expression, and the flags that hold there. */
import { limitExceeded, notImplemented, TsqlError } from '../../../planner/errors.js';

const MAX_DEPTH = 200;
const CONTROL_ESCAPES = new Map([
  ['t', 9],
  ['n', 10],
  ['f', 12],
  ['r', 13],
  ['a', 7],
  ['e', 27],
]);

export class PatternReader {
  /** The letters of `(?idmsuxU)`. */
  flags = '';
  private at = 0;
  private depth = 0;
  private readonly text: string;

  constructor(private readonly pattern: string) {
    const escape = (character: string): string => `\\x{${character.codePointAt(0)?.toString(16)}}`;
    this.text = pattern.replace(
      /\\Q([^]*?)(?:\\E|$)|\\[^]/g,
      (token, quoted?: string) => quoted?.replace(/[^]/gu, escape) ?? token,
    );
  }

  has(flag: string): boolean {
    return this.flags.includes(flag);
  }

  /** Whether `token` comes next, once the spaces and comments of `(?x)` are skipped. */
  sees(token: string): boolean {
    while (this.has('x') && this.match(/[ \t-\r]+|#.*/y));
    return this.text.startsWith(token, this.at);
  }

  accept(token: string): boolean {
    if (!this.sees(token)) return false;
    this.at += token.length;
    return true;
  }

  atEnd(): boolean {
    return this.sees('') && this.at >= this.text.length;
  }

  /** Takes what a sticky expression matches here. */
  match(expression: RegExp): RegExpExecArray | null {
    expression.lastIndex = this.at;
    const found = expression.exec(this.text);
    this.at += found?.[0].length ?? 0;
    return found;
  }

  /** Takes one character, which may be written as an escape. */
  character(): number {
    return this.accept('\\') ? this.escapedCodePoint() : this.codePoint();
  }

  /** Reads something in brackets. Flags that it sets end with it. */
  nested<T>(read: () => T): T {
    if (++this.depth > MAX_DEPTH)
      throw limitExceeded({ message: `A regular expression is nested more than ${MAX_DEPTH} deep.` });
    const { flags } = this;
    const result = read();
    this.flags = flags;
    this.depth--;
    return result;
  }

  private codePoint(): number {
    return this.match(/[^]/uy)?.[0].codePointAt(0) ?? this.fail('it ends too soon');
  }

  private escapedCodePoint(): number {
    if (this.match(/N\{/y)) throw notImplemented('\\N{…} in regular expressions');
    const pair = this.match(/u([dD][89abAB][\da-fA-F]{2})\\u([dD][c-fC-F][\da-fA-F]{2})/y);
    if (pair) return String.fromCharCode(parseInt(pair[1], 16), parseInt(pair[2], 16)).codePointAt(0) as number;
    const hex = this.match(/x[\da-fA-F]{2}|x\{[\da-fA-F]+\}|u[\da-fA-F]{4}/y);
    if (hex) {
      const code = parseInt(hex[0].replace(/^[xu]\{?/, ''), 16);
      return code <= 0x10ffff ? code : this.fail(`\\${hex[0]} is beyond Unicode`);
    }
    const octal = this.match(/0(?:[0-3][0-7]{2}|[0-7]{1,2})/y);
    if (octal) return parseInt(octal[0], 8);
    if (this.match(/c/y)) return this.codePoint() ^ 64;
    const letter = this.match(/[a-zA-Z\d]/y)?.[0];
    if (letter === undefined) return this.codePoint();
    return CONTROL_ESCAPES.get(letter) ?? this.fail(`\\${letter} is not an escape that can stand there`);
  }

  fail(fault: string): never {
    throw new TsqlError('INVALID_PARAMETER_VALUE.PATTERN', {
      message: `'${this.pattern}' is not a regular expression: ${fault}.`,
    });
  }
}
