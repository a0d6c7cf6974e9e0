/** Cuts text into tokens by PostgreSQL's rules. What stands in brackets, or between CASE and END, is one token. */
import { limitExceeded, notImplemented, TsqlError, type Span } from '../../../planner/errors.js';
import { matchAt, tooLong } from '../../../planner/sql/lexer.js';
import { MAX_DEPTH, MAX_SQL_LENGTH, MAX_TOKENS } from '../../../planner/sql/limits.js';
import { unescape } from './escapes.js';

export interface Token {
  readonly kind: 'word' | 'quotedName' | 'string' | 'number' | 'parameter' | 'symbol' | 'group';
  /** Without quotes and escapes. A word is in lower case. */
  readonly value: string;
  /** What the grammar matches on: a word in upper case, a symbol, or what opens a group. Empty for the rest. */
  readonly key: string;
  readonly span: Span;
  readonly inner?: readonly Token[];
}

const BLANK = /\s+|--[^\r\n]*/y;
const WORD = /[a-z_\u0080-\uffff][\w$\u0080-\uffff]*/iy;
const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/iy;
const PARAMETER = /\$\d+/y;
const DOLLAR_QUOTE = /\$(?:[a-z_\u0080-\uffff][\w\u0080-\uffff]*)?\$/iy;
const OTHER_QUOTE = /[bnx]'|u&['"]/iy;
const OPERATOR = /(?:(?!--|\/\*)[-+*/<>=~!@#%^&|`?]){1,63}/y;
const PUNCTUATION = /::|[^]/y;
const CLOSERS: Readonly<Record<string, string | undefined>> = { '(': ')', '[': ']', CASE: 'END' };

export function syntaxError(message: string, span: Span): TsqlError {
  return new TsqlError('PARSE_SYNTAX_ERROR', { message, span });
}

export function tokenize(text: string): Token[] {
  if (text.length > MAX_SQL_LENGTH) throw tooLong(`${MAX_SQL_LENGTH} characters`);
  const tokens: Token[] = [];
  for (let start = skipBlanks(text, 0); start < text.length;) {
    if (tokens.length === MAX_TOKENS) throw tooLong(`${MAX_TOKENS} words and symbols`);
    const token = readToken(text, start);
    const before = tokens.at(-1)?.key;
    const isLabel = before === '.' || (before === 'AS' && /^(CASE|END|FROM|WHERE|GROUP|ORDER|LIMIT)$/.test(token.key));
    tokens.push(isLabel && token.kind === 'word' ? { ...token, kind: 'quotedName', key: '' } : token);
    start = skipBlanks(text, token.span.end);
  }
  return nest(tokens);
}

function nest(tokens: readonly Token[]): Token[] {
  const open: { opener: Token; outer: Token[] }[] = [];
  let level: Token[] = [];
  for (const token of tokens) {
    const innermost = open.at(-1);
    if (CLOSERS[token.key]) {
      if (open.push({ opener: token, outer: level }) > MAX_DEPTH) throw tooDeep(token.span);
      level = [];
    } else if (innermost && token.key === CLOSERS[innermost.opener.key]) {
      const { opener, outer } = innermost;
      outer.push({ ...opener, kind: 'group', inner: level, span: { ...opener.span, end: token.span.end } });
      level = outer;
      open.pop();
    } else level.push(token);
  }
  const unclosed = open.at(-1)?.opener;
  if (unclosed) throw neverClosed(unclosed.key, unclosed.span.text, unclosed.span.start);
  return level;
}

export function tooDeep(span: Span | undefined): TsqlError {
  return limitExceeded({ message: `The SQL is nested or chained more than ${MAX_DEPTH} levels deep.`, span });
}

function neverClosed(opener: string, text: string, start: number): TsqlError {
  return syntaxError(`Syntax error: this ${opener} is never closed.`, { text, start, end: start + opener.length });
}

function skipBlanks(text: string, start: number): number {
  for (let position = start; ;) {
    const next = text.startsWith('/*', position)
      ? endOfComment(text, position)
      : position + matchAt(BLANK, text, position).length;
    if (next === position) return position;
    position = next;
  }
}

function endOfComment(text: string, start: number): number {
  const marks = /\/\*|\*\//g;
  marks.lastIndex = start;
  for (let depth = 0, mark; (mark = marks.exec(text));) {
    depth += mark[0] === '/*' ? 1 : -1;
    if (depth === 0) return marks.lastIndex;
  }
  throw neverClosed('/*', text, start);
}

function readToken(text: string, start: number): Token {
  const spanOf = (written: string): Span => ({ text, start, end: start + written.length });
  if (/^(['"]|e')/i.test(text.slice(start, start + 2))) return readQuoted(text, start);
  const tag = matchAt(DOLLAR_QUOTE, text, start);
  if (tag) return readDollarQuoted(text, start, tag);
  const prefix = matchAt(OTHER_QUOTE, text, start);
  if (prefix) throw notImplemented(`text that begins with ${prefix}`, spanOf(prefix));

  const word = matchAt(WORD, text, start);
  if (word) {
    const value = word.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
    return { kind: 'word', value, key: /^\w+$/.test(word) ? word.toUpperCase() : '', span: spanOf(word) };
  }
  const digits = matchAt(NUMBER, text, start) || matchAt(PARAMETER, text, start);
  if (digits) {
    const tail = matchAt(WORD, text, start + digits.length);
    if (tail) throw notImplemented(`the number ${digits}${tail}`, spanOf(digits + tail));
    return { kind: digits[0] === '$' ? 'parameter' : 'number', value: digits, key: '', span: spanOf(digits) };
  }
  const symbol = withoutSigns(matchAt(OPERATOR, text, start)) || matchAt(PUNCTUATION, text, start);
  return { kind: 'symbol', value: symbol, key: symbol === '!=' ? '<>' : symbol, span: spanOf(symbol) };
}

/** In `a<-1` the minus is a sign. After a character that standard SQL lacks, it is part of the operator. */
function withoutSigns(operator: string): string {
  return /[~!@#%^&|`?]/.test(operator) ? operator : operator.replace(/(?<=.)[+-]+$/, '');
}

function readQuoted(text: string, start: number): Token {
  const hasEscapes = /e/i.test(text[start]);
  const opening = hasEscapes ? start + 1 : start;
  const quote = text[opening];
  for (let position = opening + 1; position < text.length; position++) {
    if (hasEscapes && text[position] === '\\') position++;
    else if (text[position] === quote && text[++position] !== quote) {
      const [body, span] = [text.slice(opening + 1, position - 1), { text, start, end: position }];
      const value = hasEscapes ? unescape(body, span) : body.replaceAll(quote + quote, quote);
      return { kind: quote === '"' ? 'quotedName' : 'string', value, key: '', span };
    }
  }
  throw neverClosed(quote, text, opening);
}

function readDollarQuoted(text: string, start: number, tag: string): Token {
  const close = text.indexOf(tag, start + tag.length);
  if (close < 0) throw neverClosed(tag, text, start);
  const value = text.slice(start + tag.length, close);
  return { kind: 'string', value, key: '', span: { text, start, end: close + tag.length } };
}
