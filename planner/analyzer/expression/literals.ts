/** Literals whose value depends on the session: dates, times and parameters. */
import { writtenCast } from '../../coercion/special-moments.js';
import { typeName } from '../../coercion/type-classes.js';
import { TsqlError } from '../../errors.js';
import { type Literal, literal } from '../../logical/expression.js';
import type * as syntax from '../../sql/syntax.js';
import { DATE, STRING, TIMESTAMP, TIMESTAMP_NTZ } from '../../types.js';
import type { Analysis } from '../analysis.js';
import { constantValue } from './constants.js';

const DATETIME_TYPES = { date: DATE, timestamp: TIMESTAMP, timestamp_ltz: TIMESTAMP, timestamp_ntz: TIMESTAMP_NTZ };

export function bindTypedLiteral({ type: written, text }: syntax.TypedLiteral, analysis: Analysis): Literal {
  const isDatetime = typeof written === 'string';
  const type = isDatetime ? DATETIME_TYPES[written] : written;
  const value = constantValue(writtenCast(literal(text, STRING), { type, mode: 'try' }, analysis.binding), analysis);
  if (value !== null && value !== undefined) return literal(value, type);
  throw new TsqlError(isDatetime ? 'INVALID_TYPED_LITERAL' : 'INVALID_INTERVAL_FORMAT.INTERVAL_PARSING', {
    message: `'${text}' is not a valid ${typeName(type)}.`,
  });
}

export function bindParameter({ key }: syntax.Parameter, { environment: { parameters } }: Analysis): Literal {
  const value = parameters && ('get' in parameters ? parameters.get(String(key)) : parameters[Number(key)]);
  if (value) return value;
  throw new TsqlError('UNBOUND_SQL_PARAMETER', {
    message: `No value was given for ${typeof key === 'string' ? `:${key}` : `parameter ${key + 1}`}.`,
    hint: typeof key === 'string' ? `Pass it in params, or with --param ${key}=VALUE.` : 'Pass params as an array.',
  });
}
