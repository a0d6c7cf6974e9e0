/** What stands between operators: a name, literal, call or brackets, with any casts and subscripts after it. */
import { notImplemented } from '../../../planner/errors.js';
import type { Expression } from '../../../planner/sql/syntax.js';
import { BOOLEAN, VOID } from '../../../planner/types.js';
import { readCall } from './calls.js';
import { readCast, readTypedLiteral, startsTypedLiteral } from './casts.js';
import { named, namedAfter } from './column-names.js';
import { readCase, readExpression } from './expressions.js';
import { numberLiteral } from './literals.js';
import { call, int, internal, literal, text } from './nodes.js';
import { refuseUnknownOperator } from './operators.js';
import { insideOf, isName, type Phrase } from './phrase.js';
import { holdsQuery, readQuery } from './queries.js';

export function readOperand(phrase: Phrase): Expression {
  const start = phrase.here;
  let node = readPrimary(phrase);
  Object.assign(node, { span: node.span ?? phrase.spanFrom(start) });
  for (;;) {
    if (phrase.take('::')) node = readCast(phrase, node);
    else if (phrase.at('[')) node = readSubscript(phrase, node);
    else if (phrase.at('.')) throw notImplemented('fields of a value, or a star in an expression', phrase.here);
    else return node;
  }
}

function readPrimary(phrase: Phrase): Expression {
  const token = phrase.peek();
  if (token?.kind === 'string') return readString(phrase);
  if (token?.kind === 'number') return numberLiteral(phrase.next().value, token.span);
  if (token?.kind === 'parameter') return { kind: 'parameter', key: Number(phrase.next().value.slice(1)) - 1 };
  if (phrase.at('CASE')) return readCase(phrase.next());
  if (holdsQuery(token)) return { kind: 'scalarQuery', query: phrase.bracketed(readQuery) };
  if (phrase.at('(')) {
    const items = phrase.bracketedList(readExpression);
    return items.length === 1 ? items[0] : { kind: 'row', items: items.map((expression) => ({ expression })) };
  }
  const special = takeKeywordOperand(phrase);
  if (special) return special;

  refuseUnknownOperator(phrase);
  if (!isName(token) && !phrase.at('LEFT (') && !phrase.at('RIGHT (')) throw phrase.unexpected('an expression');
  if (startsTypedLiteral(phrase)) return readTypedLiteral(phrase);
  const name = [phrase.next().value];
  while (phrase.at('.') && isName(phrase.peek(1)) && phrase.next()) name.push(phrase.name());
  if (phrase.at('(')) return readCall(phrase, name.join('.').replace(/^pg_catalog\./, ''), token?.span ?? phrase.here);
  return { kind: 'reference', name, skipsAliases: true };
}

function readString(phrase: Phrase): Expression {
  const value = phrase.string();
  if (phrase.peek()?.kind === 'string') throw notImplemented('a string that continues another', phrase.here);
  return text(value);
}

function takeKeywordOperand(phrase: Phrase): Expression | undefined {
  const constant = phrase.takeOneOf('NULL', 'TRUE', 'FALSE');
  if (constant) return constant === 'NULL' ? literal(null, VOID) : literal(constant === 'TRUE', BOOLEAN);
  const moment = phrase.takeOneOf('CURRENT_DATE', 'CURRENT_TIMESTAMP', 'LOCALTIMESTAMP')?.toLowerCase();
  if (moment && phrase.at('(')) throw notImplemented(`${moment} with a precision`, phrase.here);
  if (moment) return named(call(moment), moment);
  phrase.refuse('CURRENT_TIME', 'LOCALTIME', 'CURRENT_USER', 'SESSION_USER', 'USER', 'CURRENT_ROLE', 'CURRENT_SCHEMA');
  phrase.refuse('CURRENT_CATALOG');

  if (phrase.take('CAST')) return phrase.bracketed(readCastArguments);
  if (phrase.take('ARRAY')) return named(readArray(phrase), 'array');
  if (!phrase.at('EXISTS (') || !phrase.next()) return undefined;
  return named({ kind: 'exists', query: phrase.bracketed(readQuery) }, 'exists');
}

function readCastArguments(phrase: Phrase): Expression {
  const input = readExpression(phrase);
  phrase.expect('AS');
  return readCast(phrase, input);
}

function readArray(phrase: Phrase): Expression {
  if (!phrase.at('[')) throw notImplemented('ARRAY over a query', phrase.here);
  const { span } = phrase.peek() ?? {};
  const inside = insideOf(phrase.next());
  if (inside.at('[') || inside.at('ARRAY')) throw notImplemented('arrays of several dimensions', span);
  return { ...call('array'), args: inside.isDone ? [] : inside.whole(() => inside.list(readExpression)) };
}

/** Arrays count from 1, and give NULL beyond their ends. */
function readSubscript(phrase: Phrase, input: Expression): Expression {
  const span = phrase.here;
  const inside = insideOf(phrase.next());
  if (inside.has(':')) throw notImplemented('slices of arrays', span);
  const element = call('get', input, internal('-', inside.whole(readExpression), int(1)));
  return namedAfter({ ...element, span }, input, '?column?');
}
