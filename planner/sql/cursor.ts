/** The parser's place in the tokens. It only moves forward: every choice is made by looking ahead. */
import { limitExceeded, notImplemented, TsqlError, type Span } from '../errors.js';
import { tokenize, type Token } from './lexer.js';
import { MAX_DEPTH } from './limits.js';

export interface ParseOptions {
  /** The string bound to a parameter, for `IDENTIFIER(:name)`. */
  readonly textOfParameter?: (key: string | number) => string | undefined;
}

const MAX_QUOTED_LENGTH = 40;

export class Cursor {
  private readonly tokens: Token[];
  /** For the position of each opening bracket, that of its partner. */
  private readonly partners: Int32Array;
  private position = 0;
  private positionalParameters = 0;
  private depth = 0;
  /** The depth of the deepest node read so far in the innermost `nested`. */
  private deepest = 0;

  constructor(
    readonly text: string,
    readonly options: ParseOptions = {},
  ) {
    this.tokens = tokenize(text);
    this.partners = pairBrackets(this.tokens);
  }

  peek(ahead = 0): Token {
    return this.tokens[Math.min(this.position + ahead, this.tokens.length - 1)];
  }

  next(): Token {
    const token = this.peek();
    if (token.kind !== 'end') this.position++;
    return token;
  }

  /** Whether these keywords or symbols come next, in this order. */
  at(...keys: string[]): boolean {
    return keys.every((key, ahead) => this.peek(ahead).key === key);
  }

  atStatementEnd(ahead = 0): boolean {
    const { kind, key } = this.peek(ahead);
    return kind === 'end' || key === ';';
  }

  take(...keys: string[]): boolean {
    if (!this.at(...keys)) return false;
    this.position += keys.length;
    return true;
  }

  takeOneOf<Key extends string>(...keys: Key[]): Key | undefined {
    return keys.find((key) => this.take(key));
  }

  expect(...keys: string[]): void {
    for (const key of keys) if (!this.take(key)) throw this.unexpected(describeKey(key));
  }

  expectOneOf<Key extends string>(...keys: Key[]): Key {
    const key = this.takeOneOf(...keys);
    if (key === undefined) throw this.unexpected(keys.map(describeKey).join(' or '));
    return key;
  }

  /** Takes one `>`, even from the `>>` that ends `array<array<int>>`. */
  expectClosingAngle(): void {
    const token = this.peek();
    if (token.key.length < 2 || token.key[0] !== '>') return this.expect('>');
    const rest = token.key.slice(1);
    this.tokens[this.position] = { ...token, key: rest, value: rest, start: token.start + 1 };
  }

  /** How far ahead the token is that follows the brackets which open at `ahead`. */
  afterBrackets(ahead = 0): number {
    return this.partners[this.position + ahead] + 1 - this.position;
  }

  nextParameterPosition(): number {
    return this.positionalParameters++;
  }

  /** One or more, with commas between. */
  list<T>(parseItem: (cursor: Cursor) => T): T[] {
    const items = [parseItem(this)];
    while (this.take(',')) items.push(parseItem(this));
    return items;
  }

  bracketed<T>(parseInside: (cursor: Cursor) => T): T {
    this.expect('(');
    const inside = parseInside(this);
    this.expect(')');
    return inside;
  }

  bracketedList<T>(parseItem: (cursor: Cursor) => T): T[] {
    return this.bracketed(() => this.list(parseItem));
  }

  /** Reads a subtree, one level down. Every cycle of the grammar passes through here. */
  nested<T>(parse: (cursor: Cursor) => T): T {
    const deepestBefore = this.deepest;
    this.deepest = this.depth++;
    this.deepen();
    const node = parse(this);
    this.depth--;
    this.deepest = Math.max(this.deepest, deepestBefore);
    return node;
  }

  /** Notes that a new node goes on top of all that the innermost `nested` has read, as each `+` of a sum does. */
  deepen(): void {
    if (++this.deepest <= MAX_DEPTH) return;
    throw limitExceeded({
      message: `The SQL is nested or chained more than ${MAX_DEPTH} levels deep.`,
      hint: 'Split it into smaller steps.',
      span: this.spanOf(this.peek()),
    });
  }

  /** From `first` to the last token taken. */
  spanFrom(first: Token): Span {
    const end = this.tokens[this.position - 1]?.end ?? 0;
    return end > first.start ? { text: this.text, start: first.start, end } : this.spanOf(first);
  }

  spanOf({ start, end }: Token): Span {
    return { text: this.text, start, end };
  }

  unexpected(expected: string): TsqlError {
    const token = this.peek();
    const code = 'PARSE_SYNTAX_ERROR';
    const span = this.spanOf(token);
    if (token.kind === 'end')
      return new TsqlError(code, { message: `Syntax error at the end: expected ${expected}.`, span });
    const written = this.text.slice(token.start, Math.min(token.end, token.start + MAX_QUOTED_LENGTH));
    const quoted = token.kind === 'string' ? written : `'${written}'`;
    return new TsqlError(code, { message: `Syntax error at ${quoted}: expected ${expected}.`, span });
  }

  /** An error about the text from `first` to here. */
  error(code: string, message: string, first: Token = this.peek()): TsqlError {
    return new TsqlError(code, { message, span: this.spanFrom(first) });
  }

  notImplemented(feature: string, first: Token = this.peek()): TsqlError {
    return notImplemented(feature, this.spanFrom(first));
  }

  /** Throws NOT_IMPLEMENTED if one of these phrases comes next. */
  refuse(...phrases: string[]): void {
    const phrase = phrases.find((candidate) => this.at(...candidate.split(' ')));
    if (phrase) throw this.notImplemented(phrase);
  }
}

function describeKey(key: string): string {
  return /^\w/.test(key) ? key : `'${key}'`;
}

/** A bracket that is never closed runs to the end. */
function pairBrackets(tokens: readonly Token[]): Int32Array {
  const partners = new Int32Array(tokens.length).fill(tokens.length - 1);
  const open: number[] = [];
  tokens.forEach(({ key }, position) => {
    if (key === '(') open.push(position);
    const opening = key === ')' ? open.pop() : undefined;
    if (opening !== undefined) partners[opening] = position;
  });
  return partners;
}

/** A keyword as the syntax tree spells it. */
export function lowerCase<Key extends string>(key: Key): Lowercase<Key> {
  return key.toLowerCase() as Lowercase<Key>;
}
