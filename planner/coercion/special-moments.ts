/** The words that a constant may use for a date or a timestamp: `DATE 'today'`, `CAST('epoch' AS TIMESTAMP)`. */
import type { Span } from '../errors.js';
import type { BindContext } from '../functions.js';
import { type CastMode, type Expression, literal } from '../logical/expression.js';
import { type DataType, DATE, TIMESTAMP } from '../types.js';
import { castTo, explicitCast } from './cast.js';
import { isDatetime } from './type-classes.js';

const DAYS_AROUND_TODAY = ['yesterday', 'today', 'tomorrow'];

/** As `explicitCast`, but it knows those words. They mean nothing in data, only in a literal. */
export function writtenCast(
  input: Expression,
  { type, mode, span }: { type: DataType; mode: CastMode; span?: Span },
  context: BindContext,
): Expression {
  const isWord = isDatetime(type) && input.kind === 'literal' && typeof input.value === 'string';
  return explicitCast((isWord && specialMoment(input.value, type, context)) || input, type, mode, span);
}

function specialMoment(
  text: string,
  type: DataType,
  { startedAt, settings, fold }: BindContext,
): Expression | undefined {
  const word = text.trim().toLowerCase();
  if (word === 'epoch') return literal(type.kind === 'date' ? 0 : 0n, type);
  const now = literal(startedAt, TIMESTAMP);
  if (word === 'now') return now;
  if (!DAYS_AROUND_TODAY.includes(word)) return undefined;
  const today = Number(fold(castTo(now, DATE, settings))?.value);
  return literal(today + DAYS_AROUND_TODAY.indexOf(word) - 1, DATE);
}
