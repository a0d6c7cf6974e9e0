/** Reads the words, strings and punctuation of a HOCON text. */
import type { TsqlError } from '../../../planner/errors.js';
import { hoconError, type Position } from './tree.js';

const SPACE = /[^\S\n]+/y;
const COMMENT = /(?:#|\/\/)[^\n]*/y;
const EXPONENT = /-?\d+(?:\.\d+)?[eE]\+\d+/y;
const UNQUOTED_END = /[\s$"{}[\]:=,+#`^?!@*&\\]|\/\/|$/g;
const QUOTED_RUN = /[^"\\\n]+/y;
const UNICODE_ESCAPE = /\\u[\da-fA-F]{4}/y;
const ESCAPES = new Map(
  Object.entries({ '"': '"', '\\': '\\', '/': '/', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' }),
);

export class Scanner {
  private offset = 0;
  private line = 1;

  constructor(
    private readonly text: string,
    private readonly file: string,
  ) {}

  get position(): Position {
    return { file: this.file, line: this.line };
  }

  get isAtEnd(): boolean {
    return this.offset >= this.text.length;
  }

  at(symbol: string): boolean {
    return this.text.startsWith(symbol, this.offset);
  }

  take(symbol: string): boolean {
    if (!this.at(symbol)) return false;
    this.offset += symbol.length;
    return true;
  }

  expect(symbol: string): void {
    if (!this.take(symbol)) throw this.unexpected(`'${symbol}'`);
  }

  /** Takes what a sticky pattern matches here, within the line. */
  match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.offset;
    const text = pattern.exec(this.text)?.[0];
    this.offset += text?.length ?? 0;
    return text;
  }

  space(): string {
    return this.match(SPACE) ?? '';
  }

  /** Passes over white space, comments and line ends, and tells whether a line ended. */
  skipBlank(): boolean {
    const firstLine = this.line;
    for (;;) {
      this.space();
      this.match(COMMENT);
      if (!this.take('\n')) return this.line > firstLine;
      this.line++;
    }
  }

  unquoted(): string | undefined {
    const number = this.match(EXPONENT);
    if (number) return number;
    const start = (UNQUOTED_END.lastIndex = this.offset);
    this.offset = UNQUOTED_END.exec(this.text)?.index ?? start;
    return this.text.slice(start, this.offset) || undefined;
  }

  quoted(): string | undefined {
    if (this.take('"""')) return this.restOfRawString();
    if (!this.take('"')) return undefined;
    let text = '';
    while (!this.take('"')) text += this.match(QUOTED_RUN) ?? this.escape();
    return text;
  }

  unexpected(expected: string): TsqlError {
    const [next] = this.text.slice(this.offset, this.offset + 2);
    const found = this.isAtEnd ? 'the end of the file' : next === '\n' ? 'the end of the line' : `'${next}'`;
    const hint = /^[$:=+`^?!@*&\\]$/.test(next) ? `Text that holds ${found} needs double quotes.` : undefined;
    return hoconError(this.position, `Expected ${expected}, but found ${found}.`, hint);
  }

  private escape(): string {
    const unicode = this.match(UNICODE_ESCAPE);
    if (unicode) return String.fromCharCode(parseInt(unicode.slice(2), 16));
    if (!this.take('\\')) {
      throw hoconError(this.position, 'The string is not closed.', 'Text of several lines goes between """ and """.');
    }
    const character = ESCAPES.get(this.text[this.offset++]);
    if (character) return character;
    throw hoconError(this.position, 'The backslash begins no escape.', 'Write \\\\, or put the text between """.');
  }

  /** Quotes beyond the closing three belong to the string. */
  private restOfRawString(): string {
    let end = this.text.indexOf('"""', this.offset);
    if (end < 0) throw hoconError(this.position, 'The string that begins with """ is not closed.');
    while (this.text[end + 3] === '"') end++;
    const text = this.text.slice(this.offset, end);
    this.line += text.split('\n').length - 1;
    this.offset = end + 3;
    return text;
  }
}
