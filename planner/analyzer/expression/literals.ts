/** Literals whose value depends on the session: dates, times and parameters. */
import { castTo, explicitCast } from '../../coercion/cast.js';
import { typeName } from '../../coercion/type-classes.js';
import { TsqlError } from '../../errors.js';
import { type Expression, type Literal, literal } from '../../logical/expression.js';
import type * as syntax from '../../sql/syntax.js';
import { type DataType, DATE, STRING, TIMESTAMP, TIMESTAMP_NTZ } from '../../types.js';
import type { Analysis } from '../analysis.js';
import { constantValue } from './constants.js';

const DATETIME_TYPES = { date: DATE, timestamp: TIMESTAMP, timestamp_ltz: TIMESTAMP, timestamp_ntz: TIMESTAMP_NTZ };
const DAYS_AROUND_TODAY = ['yesterday', 'today', 'tomorrow'];

export function bindTypedLiteral({ type: written, text }: syntax.TypedLiteral, analysis: Analysis): Literal {
  const isDatetime = typeof written === 'string';
  const type = isDatetime ? DATETIME_TYPES[written] : written;
  const source = (isDatetime && specialMoment(text, type, analysis)) || literal(text, STRING);
  const value = constantValue(explicitCast(source, type, 'try'), analysis);
  if (value !== null && value !== undefined) return literal(value, type);
  throw new TsqlError(isDatetime ? 'INVALID_TYPED_LITERAL' : 'INVALID_INTERVAL_FORMAT.INTERVAL_PARSING', {
    message: `'${text}' is not a valid ${typeName(type)}.`,
  });
}

/** `DATE 'today'` and the like. */
function specialMoment(text: string, type: DataType, analysis: Analysis): Expression | undefined {
  const word = text.trim().toLowerCase();
  if (word === 'epoch') return literal(type.kind === 'date' ? 0 : 0n, type);
  const now = literal(analysis.environment.startedAt, TIMESTAMP);
  if (word === 'now') return now;
  if (!DAYS_AROUND_TODAY.includes(word)) return undefined;
  const today = constantValue(castTo(now, DATE, analysis.settings), analysis) as number;
  return literal(today + DAYS_AROUND_TODAY.indexOf(word) - 1, DATE);
}

export function bindParameter({ key }: syntax.Parameter, { environment: { parameters } }: Analysis): Literal {
  const value = parameters && ('get' in parameters ? parameters.get(String(key)) : parameters[Number(key)]);
  if (value) return value;
  throw new TsqlError('UNBOUND_SQL_PARAMETER', {
    message: `No value was given for ${typeof key === 'string' ? `:${key}` : `parameter ${key + 1}`}.`,
    hint: typeof key === 'string' ? `Pass it in params, or with --param ${key}=VALUE.` : 'Pass params as an array.',
  });
}
