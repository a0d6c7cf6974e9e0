/** The syntax of calls: arguments, the clauses of aggregates, and the functions that have keywords for commas. */
import { notImplemented, type Span, TsqlError } from '../../../planner/errors.js';
import type { Expression } from '../../../planner/sql/syntax.js';
import { counted } from '../../../planner/wording.js';
import { named } from './column-names.js';
import { readExpression, readSortItem } from './expressions.js';
import { type Clauses, functionNamed } from './functions.js';
import { int, STAR, text } from './nodes.js';
import type { Phrase } from './phrase.js';
import { readWindow } from './windows.js';

interface Written extends Clauses {
  readonly name: string;
  readonly args: readonly Expression[];
}

const TRIMS = { BOTH: 'btrim', LEADING: 'ltrim', TRAILING: 'rtrim' } as const;

/** Reads what follows the name, which began at `start`. */
export function readCall(phrase: Phrase, writtenName: string, start: Span): Expression {
  const { least, most, takesClauses } = functionNamed(writtenName, start);
  const { name, args, ...inner } = phrase.bracketed((inside) => readArguments(inside, writtenName));
  const clauses = readClauses(phrase, inner);
  const span = phrase.spanFrom(start);
  if (args.length < least || args.length > most) {
    throw notImplemented(`${name} with ${counted(args.length, 'argument')}`, span);
  }
  if (!takesClauses && Object.values(clauses).some(Boolean)) {
    const message = `${name} is neither an aggregate nor a window function.`;
    throw new TsqlError('INVALID_SQL_SYNTAX.FUNCTION_WITH_UNSUPPORTED_SYNTAX', { message, span });
  }
  return named({ ...functionNamed(name, span).lower(args, clauses), span }, name);
}

function readArguments(phrase: Phrase, name: string): Written {
  if (name === 'count' && phrase.take('*')) return { name, args: [STAR] };
  if (phrase.isDone) return { name, args: [] };
  if (name === 'extract') return { name, args: readExtractArguments(phrase) };
  if (name === 'position') return { name, args: readPositionArguments(phrase) };
  if (name === 'substring' && !phrase.has(',')) return { name, args: readSubstringArguments(phrase) };
  if (name === 'trim') return readTrimArguments(phrase);
  phrase.refuse('VARIADIC');
  const distinct = phrase.takeOneOf('DISTINCT', 'ALL') === 'DISTINCT';
  const args = phrase.list(readExpression);
  return { name, args, distinct, withinGroup: phrase.take('ORDER BY') ? phrase.list(readSortItem) : undefined };
}

function readClauses(phrase: Phrase, inner: Clauses): Clauses {
  const isOrdered = !inner.withinGroup && phrase.take('WITHIN GROUP');
  const withinGroup = isOrdered ? bracketedAfter(phrase, 'ORDER BY', (it) => it.list(readSortItem)) : inner.withinGroup;
  const filter = phrase.take('FILTER') ? bracketedAfter(phrase, 'WHERE', readExpression) : undefined;
  return { distinct: inner.distinct, withinGroup, filter, over: phrase.take('OVER') ? readWindow(phrase) : undefined };
}

function bracketedAfter<T>(phrase: Phrase, keys: string, read: (inside: Phrase) => T): T {
  return phrase.bracketed((inside) => {
    inside.expect(keys);
    return read(inside);
  });
}

function readExtractArguments(phrase: Phrase): Expression[] {
  const field = text(phrase.next().value);
  phrase.expect('FROM');
  return [field, readExpression(phrase)];
}

function readPositionArguments(phrase: Phrase): Expression[] {
  const sought = phrase.until('IN').whole(readExpression);
  phrase.expect('IN');
  return [readExpression(phrase), sought];
}

function readSubstringArguments(phrase: Phrase): Expression[] {
  const input = readExpression(phrase);
  const start = phrase.take('FROM') ? readExpression(phrase) : undefined;
  if (phrase.take('FOR')) return [input, start ?? int(1), readExpression(phrase)];
  return start ? [input, start] : [input];
}

function readTrimArguments(phrase: Phrase): Written {
  const name = TRIMS[phrase.takeOneOf('BOTH', 'LEADING', 'TRAILING') ?? 'BOTH'];
  const first = phrase.at('FROM') ? [] : phrase.list(readExpression);
  return { name, args: phrase.take('FROM') ? [readExpression(phrase), ...first] : first };
}
