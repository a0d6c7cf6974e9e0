/** What follows OVER. */
import { notImplemented } from '../../../planner/errors.js';
import type { Frame, FrameBound, Window } from '../../../planner/sql/syntax.js';
import { readExpression, readSortItem } from './expressions.js';
import { readOperand } from './operands.js';
import { isName, type Phrase } from './phrase.js';

export function readWindow(phrase: Phrase): Window {
  const span = phrase.here;
  if (!phrase.at('(')) return { kind: 'windowName', name: phrase.name(), span };
  return phrase.bracketed((inside) => {
    if (isName(inside.peek()) && !['PARTITION', 'ROWS', 'RANGE', 'GROUPS'].some((key) => inside.at(key))) {
      throw notImplemented('a window that extends another', inside.here);
    }
    const partitionBy = inside.take('PARTITION BY') ? inside.list(readExpression) : [];
    const orderBy = inside.take('ORDER BY') ? inside.list(readSortItem) : [];
    return { kind: 'window', partitionBy, orderBy, frame: takeFrame(inside), span };
  });
}

function takeFrame(phrase: Phrase): Frame | undefined {
  phrase.refuse('GROUPS');
  const unit = phrase.takeOneOf('ROWS', 'RANGE');
  if (!unit) return undefined;
  const hasEnd = phrase.take('BETWEEN');
  const start = readBound(phrase);
  if (hasEnd) phrase.expect('AND');
  const end: FrameBound = hasEnd ? readBound(phrase) : { kind: 'currentRow' };
  phrase.refuse('EXCLUDE');
  return { unit: unit === 'ROWS' ? 'rows' : 'range', start, end };
}

function readBound(phrase: Phrase): FrameBound {
  if (phrase.take('CURRENT ROW')) return { kind: 'currentRow' };
  if (phrase.take('UNBOUNDED PRECEDING')) return { kind: 'unboundedPreceding' };
  if (phrase.take('UNBOUNDED FOLLOWING')) return { kind: 'unboundedFollowing' };
  const offset = readOperand(phrase);
  if (phrase.take('PRECEDING')) return { kind: 'preceding', offset };
  phrase.expect('FOLLOWING');
  return { kind: 'following', offset };
}
