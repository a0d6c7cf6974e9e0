/** A run of tokens at one level of brackets, and a place in it. */
import { notImplemented, type Span, type TsqlError } from '../../../planner/errors.js';
import { syntaxError, type Token } from './lexer.js';

const MAX_QUOTED_LENGTH = 40;

/** The words that PostgreSQL takes as a name only in quotes, or after AS. */
const RESERVED =
  /^(ALL|AND|ANY|ARRAY|AS|ASC|ASYMMETRIC|BOTH|CAST|COLLATE|CROSS|DEFAULT|DESC|DISTINCT|ELSE|END|EXCEPT|FALSE|FETCH|FOR|FROM|FULL|GROUP|HAVING|ILIKE|IN|INNER|INTERSECT|INTO|IS|ISNULL|JOIN|LATERAL|LEADING|LEFT|LIKE|LIMIT|NATURAL|NOT|NOTNULL|NULL|OFFSET|ON|ONLY|OR|ORDER|OUTER|OVERLAPS|RIGHT|SELECT|SIMILAR|SOME|SYMMETRIC|TABLE|TABLESAMPLE|THEN|TRAILING|TRUE|UNION|USING|VARIADIC|WHEN|WHERE|WINDOW|WITH)$/;

export function isName(token: Token | undefined): boolean {
  return token?.kind === 'quotedName' || (token?.kind === 'word' && !RESERVED.test(token.key));
}

export function unexpectedAt(span: Span, expected?: string): TsqlError {
  const written = span.text.slice(span.start, Math.min(span.end, span.start + MAX_QUOTED_LENGTH));
  const place = written ? `'${written}'` : 'the end';
  return syntaxError(`Syntax error at ${place}${expected ? `: expected ${expected}` : ''}.`, span);
}

export function insideOf({ inner = [], span, key }: Token): Phrase {
  return new Phrase(inner, { ...span, start: span.end - (key === 'CASE' ? 'END' : ')').length });
}

export class Phrase {
  private position = 0;
  private keys?: ReadonlySet<string>;

  constructor(
    private readonly tokens: readonly Token[],
    /** What follows the last token. */
    private readonly after: Span,
  ) {}

  get isDone(): boolean {
    return this.position >= this.tokens.length;
  }

  /** The span of what comes next. */
  get here(): Span {
    return this.peek()?.span ?? this.after;
  }

  peek(ahead = 0): Token | undefined {
    return this.tokens[this.position + ahead];
  }

  next(): Token {
    if (this.isDone) throw this.unexpected();
    return this.tokens[this.position++];
  }

  /** Whether these keywords or symbols, with spaces between, come next. */
  at(keys: string): boolean {
    return keys.split(' ').every((key, ahead) => this.peek(ahead)?.key === key);
  }

  take(keys: string): boolean {
    if (!this.at(keys)) return false;
    this.position += keys.split(' ').length;
    return true;
  }

  takeOneOf<Keys extends string>(...choices: Keys[]): Keys | undefined {
    return choices.find((keys) => this.take(keys));
  }

  expect(keys: string): void {
    if (!this.take(keys)) throw this.unexpected(keys);
  }

  name(): string {
    if (!isName(this.peek())) throw this.unexpected('a name');
    return this.next().value;
  }

  string(): string {
    if (this.peek()?.kind !== 'string') throw this.unexpected('a string');
    return this.next().value;
  }

  /** Reads all that stands in the brackets which come next. */
  bracketed<T>(read: (inside: Phrase) => T): T {
    if (!this.at('(')) throw this.unexpected("'('");
    return insideOf(this.next()).whole(read);
  }

  /** One or more, with commas between. */
  list<T>(read: (phrase: Phrase) => T): T[] {
    const items = [read(this)];
    while (this.take(',')) items.push(read(this));
    return items;
  }

  bracketedList<T>(read: (phrase: Phrase) => T): T[] {
    return this.bracketed((inside) => inside.list(read));
  }

  whole<T>(read: (phrase: Phrase) => T): T {
    const result = read(this);
    if (!this.isDone) throw this.unexpected();
    return result;
  }

  /** Takes the tokens before the next of these keys. */
  until(key: string): Phrase {
    const start = this.position;
    while (!this.isDone && this.peek()?.key !== key) this.position++;
    return new Phrase(this.tokens.slice(start, this.position), this.here);
  }

  has(key: string): boolean {
    this.keys ??= new Set(this.tokens.map((token) => token.key));
    return this.keys.has(key);
  }

  /** From `start` to the last token taken. */
  spanFrom(start: Span): Span {
    return { ...start, end: Math.max(this.tokens[this.position - 1]?.span.end ?? 0, start.end) };
  }

  unexpected(expected?: string): TsqlError {
    return unexpectedAt(this.here, expected);
  }

  /** Throws NOT_IMPLEMENTED if one of these comes next. */
  refuse(...choices: string[]): void {
    const found = choices.find((keys) => this.at(keys));
    if (found) throw notImplemented(found, this.here);
  }
}
