/** Names, and the other small pieces that every part of the grammar uses. */
import { quoteName } from '../errors.js';
import { Cursor } from './cursor.js';
import { isName } from './lookahead.js';
import type { Name } from './syntax.js';

/** A name of one part. */
export function parseIdentifier(cursor: Cursor): string {
  const first = cursor.peek();
  const parts = parseNamePart(cursor);
  if (parts.length > 1) throw cursor.error('IDENTIFIER_TOO_MANY_NAME_PARTS', 'This name must have one part.', first);
  refuseHyphen(cursor, parts[0]);
  return parts[0];
}

export function parseIdentifierList(cursor: Cursor): string[] {
  return cursor.bracketedList(parseIdentifier);
}

/** The name of a table, view or database. */
export function parseName(cursor: Cursor): Name {
  const name = parseDottedName(cursor);
  refuseHyphen(cursor, name[name.length - 1]);
  return name;
}

/** Stops before a dot that no name follows, as in `t.*`. */
export function parseDottedName(cursor: Cursor): Name {
  const parts = [parseNamePart(cursor)];
  while (isName(cursor.peek(1)) && cursor.take('.')) parts.push(parseNamePart(cursor));
  return parts.length === 1 ? parts[0] : parts.flat();
}

/** One part, unless it is an IDENTIFIER clause. */
export function parseNamePart(cursor: Cursor): Name {
  if (cursor.at('IDENTIFIER', '(')) return parseIdentifierClause(cursor);
  const token = cursor.peek();
  if (!isName(token)) throw cursor.unexpected('a name');
  if (token.kind === 'word' && /\W/.test(token.value)) throw needsBackquotes(cursor, token.value);
  return [cursor.next().value];
}

function refuseHyphen(cursor: Cursor, name: string): void {
  if (cursor.at('-') && isName(cursor.peek(1))) throw needsBackquotes(cursor, `${name}-${cursor.peek(1).value}`);
}

function needsBackquotes(cursor: Cursor, name: string): Error {
  const message = `A name with characters other than A-Z, digits and _ needs backquotes: ${quoteName(name)}.`;
  return cursor.error('INVALID_IDENTIFIER', message);
}

/** `IDENTIFIER('db.' || :table)`. The string is read as a name and as nothing else. */
function parseIdentifierClause(cursor: Cursor): Name {
  const first = cursor.peek();
  cursor.expect('IDENTIFIER', '(');
  let text = '';
  while (!cursor.at(')') || text === '') {
    const piece = takeConstantText(cursor);
    if (piece === undefined) throw cursor.notImplemented('IDENTIFIER of anything but strings and string parameters');
    text += piece;
    cursor.take('||');
  }
  cursor.expect(')');

  const inner = new Cursor(text);
  const parts: string[] = [];
  while (isName(inner.peek())) {
    parts.push(inner.next().value);
    if (inner.peek().kind === 'end') return parts;
    if (!inner.take('.')) break;
  }
  throw cursor.error('PARSE_SYNTAX_ERROR', `Syntax error: '${text}' is not a name.`, first);
}

function takeConstantText(cursor: Cursor): string | undefined {
  if (cursor.peek().kind === 'string') return parseString(cursor);
  const key = takeParameterKey(cursor);
  return key === undefined ? undefined : cursor.options.textOfParameter?.(key);
}

export function takeParameterKey(cursor: Cursor): string | number | undefined {
  if (cursor.take('?')) return cursor.nextParameterPosition();
  return isName(cursor.peek(1)) && cursor.take(':') ? cursor.next().value : undefined;
}

/** Strings that stand side by side are one. */
export function parseString(cursor: Cursor): string {
  if (cursor.peek().kind !== 'string') throw cursor.unexpected('a string in quotes');
  let text = '';
  while (cursor.peek().kind === 'string') text += cursor.next().value;
  return text;
}

export function parseWholeNumber(cursor: Cursor): number {
  const { kind, value } = cursor.peek();
  if (kind !== 'number' || /\D/.test(value)) throw cursor.unexpected('a whole number');
  return Number(cursor.next().value);
}

export function takeComment(cursor: Cursor): string | undefined {
  return cursor.take('COMMENT') ? parseString(cursor) : undefined;
}

/** `(path 'f', header = true)`. */
export function parseOptions(cursor: Cursor): Map<string, string> {
  const options = new Map<string, string>();
  cursor.bracketedList(() => {
    const first = cursor.peek();
    const key = first.kind === 'string' ? cursor.next().value : parseDottedName(cursor).join('.');
    if (options.has(key)) throw cursor.error('DUPLICATE_KEY', `The option ${quoteName(key)} is given twice.`, first);
    cursor.take('=');
    options.set(key, parseOptionValue(cursor));
  });
  return options;
}

function parseOptionValue(cursor: Cursor): string {
  if (cursor.at('TRUE') || cursor.at('FALSE')) return cursor.next().value.toLowerCase();
  const sign = cursor.peek(1).kind === 'number' && cursor.take('-') ? '-' : '';
  if (cursor.peek().kind === 'number') return sign + cursor.next().value;
  const text = takeConstantText(cursor);
  if (text === undefined) throw cursor.unexpected('a string in quotes, a number, TRUE or FALSE');
  return text;
}
