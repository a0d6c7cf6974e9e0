/** Cuts SQL text into tokens. It knows no keywords: in Spark nearly every one of them may also be a name. */
import { limitExceeded, TsqlError } from '../errors.js';
import { MAX_SQL_LENGTH, MAX_TOKENS } from './limits.js';

export interface Token {
  readonly kind: 'word' | 'quotedName' | 'string' | 'number' | 'symbol' | 'end';
  /** Without quotes and escapes. */
  readonly value: string;
  /** What the grammar matches on: a word in upper case, or a symbol. Empty for the other kinds. */
  readonly key: string;
  readonly start: number;
  readonly end: number;
}

const NUMBER = /(?:(?:\d+\.\d*|\.\d+|\d+)(?:e[+-]?\d+)?(?:bd|[df])?|\d+[lsy])(?!\w)/iy;
// Letters of other alphabets belong to the word, so that the parser can say that it needs backquotes.
const WORD = /[\w\u00a1-\u167f\u1681-\u1fff\u3001-\ufefe]+/y;
const SYMBOL = /<=>|>>>|<<|>>|<=|>=|<>|==|!=|!<|!>|\|\||\|>|::|->|=>|\/\*\+|[^]/uy;
const SPACE = /\s+/y;
const LINE_COMMENT = /--[^\r\n]*/y;
const ESCAPE = /\\(?:u([\da-fA-F]{4})|U(000[\da-fA-F]{5}|0010[\da-fA-F]{4})|([01][0-7]{2})|([^]))|''|""/g;

/** `\%` and `\_` keep their backslash, for LIKE. */
const ESCAPED: Readonly<Record<string, string>> = {
  0: '\0',
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  Z: '\x1a',
  '%': '\\%',
  _: '\\_',
};

/** The last token is always an `end`. */
export function tokenize(text: string): Token[] {
  if (text.length > MAX_SQL_LENGTH) throw tooLong(`${MAX_SQL_LENGTH} characters`);
  const tokens: Token[] = [];
  let start = skipBlanks(text, 0);
  let inHint = false;
  while (start < text.length) {
    if (tokens.length === MAX_TOKENS) throw tooLong(`${MAX_TOKENS} words and symbols`);
    const token: Token = inHint && text.startsWith('*/', start) ? symbolAt('*/', start) : readToken(text, start);
    inHint = token.key === '/*+' || (inHint && token.key !== '*/');
    tokens.push(token);
    start = skipBlanks(text, token.end);
  }
  const end = tokens.at(-1)?.end ?? 0;
  tokens.push({ kind: 'end', value: '', key: '', start: end, end });
  return tokens;
}

export function tooLong(limit: string): TsqlError {
  return limitExceeded({
    message: `The SQL text has more than ${limit}.`,
    hint: 'Put the data in a file, or register it as a table.',
  });
}

export function matchAt(pattern: RegExp, text: string, start: number): string {
  pattern.lastIndex = start;
  return pattern.test(text) ? text.slice(start, pattern.lastIndex) : '';
}

function skipBlanks(text: string, start: number): number {
  let position = start;
  for (;;) {
    position += matchAt(SPACE, text, position).length;
    if (text.startsWith('--', position)) position += matchAt(LINE_COMMENT, text, position).length;
    else if (opensComment(text, position)) position = skipComment(text, position);
    else return position;
  }
}

/** With a plus sign it opens a hint, whose inside is made of ordinary tokens. */
function opensComment(text: string, position: number): boolean {
  return text.startsWith('/*', position) && text[position + 2] !== '+';
}

function skipComment(text: string, start: number): number {
  let depth = 0;
  for (let position = start; position < text.length; position++) {
    if (opensComment(text, position)) depth++;
    else if (text.startsWith('*/', position)) depth--;
    else continue;
    position++;
    if (depth === 0) return position + 1;
  }
  throw new TsqlError('UNCLOSED_BRACKETED_COMMENT', {
    message: 'This comment is never closed.',
    hint: 'End it with */. Comments nest, so each /* inside needs its own.',
    span: { text, start, end: start + 2 },
  });
}

function readToken(text: string, start: number): Token {
  const first = text[start];
  if (first === '`') return readQuotedName(text, start);
  if (isQuote(first)) return readString(text, start);
  if ((first === 'r' || first === 'R') && isQuote(text[start + 1])) return readRawString(text, start);

  const number = matchAt(NUMBER, text, start);
  if (number) return { kind: 'number', value: number, key: '', start, end: start + number.length };
  const word = matchAt(WORD, text, start);
  if (word) return { kind: 'word', value: word, key: word.toUpperCase(), start, end: start + word.length };
  return symbolAt(matchAt(SYMBOL, text, start), start);
}

function symbolAt(symbol: string, start: number): Token {
  return { kind: 'symbol', value: symbol, key: symbol, start, end: start + symbol.length };
}

function isQuote(character: string): boolean {
  return character === "'" || character === '"';
}

function readQuotedName(text: string, start: number): Token {
  const end = endOfQuoted(text, start);
  return { kind: 'quotedName', value: text.slice(start + 1, end - 1).replaceAll('``', '`'), key: '', start, end };
}

function readString(text: string, start: number): Token {
  const end = endOfQuoted(text, start);
  return { kind: 'string', value: unescape(text.slice(start + 1, end - 1), text[start]), key: '', start, end };
}

function readRawString(text: string, start: number): Token {
  const close = text.indexOf(text[start + 1], start + 2);
  if (close < 0) throw unclosedQuote(text, start + 1);
  return { kind: 'string', value: text.slice(start + 2, close), key: '', start, end: close + 1 };
}

/** A doubled quote does not close the text, nor, in a string, does one after a backslash. */
function endOfQuoted(text: string, start: number): number {
  const quote = text[start];
  for (let position = start + 1; position < text.length; position++) {
    if (text[position] === '\\' && quote !== '`') position++;
    else if (text[position] === quote && text[++position] !== quote) return position;
  }
  throw unclosedQuote(text, start);
}

function unclosedQuote(text: string, start: number): TsqlError {
  return new TsqlError('PARSE_SYNTAX_ERROR', {
    message: `Syntax error: this ${text[start]} is never closed.`,
    span: { text, start, end: start + 1 },
  });
}

function unescape(body: string, quote: string): string {
  return body.replace(ESCAPE, (whole, unit?: string, codePoint?: string, octal?: string, character?: string) => {
    const hex = unit ?? codePoint;
    if (hex) return String.fromCodePoint(parseInt(hex, 16));
    if (octal) return String.fromCharCode(parseInt(octal, 8));
    if (character) return ESCAPED[character] ?? character;
    return whole[0] === quote ? quote : whole;
  });
}
