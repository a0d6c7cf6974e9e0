/** One SELECT, up to its ORDER BY. */
import { notImplemented } from '../../../planner/errors.js';
import type { Expression, GroupingSets, NamedWindow, Select, SelectItem } from '../../../planner/sql/syntax.js';
import { columnNameOf } from './column-names.js';
import { readExpression } from './expressions.js';
import { readFrom } from './from.js';
import { insideOf, isName, type Phrase } from './phrase.js';
import { holdsQuery } from './queries.js';
import { readWindow } from './windows.js';

export interface Block {
  readonly select: Select;
  /** The keys of DISTINCT ON, which cannot be lowered until the order is known. */
  readonly distinctOn?: readonly Expression[];
}

export function readSelect(phrase: Phrase): Block {
  const start = phrase.here;
  phrase.expect('SELECT');
  const distinctOn = phrase.take('DISTINCT ON') ? phrase.bracketedList(readExpression) : undefined;
  const distinct = !distinctOn && phrase.takeOneOf('DISTINCT', 'ALL') === 'DISTINCT';
  if (phrase.at('FROM')) throw notImplemented('a SELECT of no columns', start);
  const items = phrase.list(readItem);
  phrase.refuse('INTO');
  const select: Select = {
    kind: 'select',
    distinct,
    items,
    from: phrase.take('FROM') ? readFrom(phrase) : undefined,
    where: phrase.take('WHERE') ? readExpression(phrase) : undefined,
    groupBy: phrase.take('GROUP BY') ? { items: phrase.list(readGroupingItem) } : undefined,
    having: phrase.take('HAVING') ? readExpression(phrase) : undefined,
    windows: phrase.take('WINDOW') ? phrase.list(readNamedWindow) : undefined,
    sortsByAnyAggregate: true,
    span: phrase.spanFrom(start),
  };
  return { select, distinctOn };
}

/** In ORDER BY and GROUP BY, a name that stands alone may be an alias. Inside an expression it never is. */
export function seeingAliases(key: Expression): Expression {
  return key.kind === 'reference' ? { ...key, skipsAliases: false } : key;
}

function readItem(phrase: Phrase): SelectItem {
  const start = phrase.here;
  const qualifier = takeStar(phrase);
  if (qualifier) return { expression: { kind: 'star', qualifier, span: start }, span: start };
  const expression = readExpression(phrase);
  const alias = takeAlias(phrase) ?? columnNameOf(expression);
  return { expression, alias, span: phrase.spanFrom(start) };
}

/** Gives the names before the star. */
function takeStar(phrase: Phrase): string[] | undefined {
  let length = 0;
  while (isName(phrase.peek(length)) && phrase.peek(length + 1)?.key === '.') length += 2;
  if (phrase.peek(length)?.key !== '*') return undefined;
  const qualifier = [];
  for (; !phrase.take('*'); phrase.expect('.')) qualifier.push(phrase.name());
  return qualifier;
}

function takeAlias(phrase: Phrase): string | undefined {
  if (phrase.take('AS')) return phrase.peek()?.kind === 'word' ? phrase.next().value : phrase.name();
  return isName(phrase.peek()) ? phrase.name() : undefined;
}

/** Over no rows, the empty set gives one row in PostgreSQL and none in Spark. ROLLUP and CUBE include that set. */
function readGroupingItem(phrase: Phrase): Expression | GroupingSets {
  const span = phrase.here;
  if (phrase.at('ROLLUP (') || phrase.at('CUBE (')) phrase.refuse('ROLLUP', 'CUBE');
  phrase.refuse('DISTINCT');
  if (phrase.take('GROUPING SETS')) return { kind: 'groupingSets', elements: phrase.bracketedList(readSet), span };
  const token = phrase.peek();
  if (token?.key === '(' && !holdsQuery(token) && (insideOf(token).isDone || insideOf(token).has(','))) {
    return { kind: 'groupingSets', elements: [readSet(phrase)], span };
  }
  return readKey(phrase);
}

function readSet(phrase: Phrase): Expression[] {
  if (phrase.peek()?.inner?.length === 0) throw notImplemented('the empty grouping set', phrase.here);
  const isList = phrase.at('(') && (phrase.peek(1)?.key ?? ',') === ',';
  return isList ? phrase.bracketedList(readKey) : [readKey(phrase)];
}

function readKey(phrase: Phrase): Expression {
  return seeingAliases(readExpression(phrase));
}

function readNamedWindow(phrase: Phrase): NamedWindow {
  const [span, name] = [phrase.here, phrase.name()];
  phrase.expect('AS');
  return { name, window: readWindow(phrase), span };
}
