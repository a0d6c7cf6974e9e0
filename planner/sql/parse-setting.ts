/** SET and RESET. Their keys and values are plain text, and not SQL. */
import type { Cursor } from './cursor.js';
import { parseInterval, startsInterval } from './parse-interval.js';
import { parseString } from './parse-name.js';
import type { Literal, ResetSetting, SetSetting, TypedLiteral } from './syntax.js';

const TIME_ZONE_KEY = 'spark.sql.session.timeZone';
const ASSIGNMENT = /^(`(?:[^`]|``)+`|[\w.:]+)\s*(?:=([^]*))?$/;
const MAX_OFFSET_SECONDS = 18 * 3600;

export function parseSet(cursor: Cursor): SetSetting {
  const first = cursor.next();
  if (cursor.take('TIME', 'ZONE')) return { kind: 'set', key: TIME_ZONE_KEY, value: parseTimeZone(cursor) };
  if (['VAR', 'VARIABLE', 'CATALOG', 'ROLE'].includes(cursor.peek().key) && !['=', '.'].includes(cursor.peek(1).key)) {
    throw cursor.notImplemented(`SET ${cursor.peek().key}`, first);
  }
  const text = takeRestOfStatement(cursor);
  if (text === '' || text === '-v') return { kind: 'set' };
  const match = ASSIGNMENT.exec(text);
  if (!match) {
    const message =
      'Write SET key = value. A key with unusual characters, or a value with a semicolon, needs backquotes.';
    throw cursor.error('INVALID_SET_SYNTAX', message, first);
  }
  return { kind: 'set', key: unquote(match[1]), value: match[2] && unquote(match[2].trim()) };
}

export function parseReset(cursor: Cursor): ResetSetting {
  const first = cursor.next();
  const text = takeRestOfStatement(cursor);
  if (text === '') return { kind: 'reset' };
  const match = ASSIGNMENT.exec(text);
  if (!match || match[2] !== undefined)
    throw cursor.error('_LEGACY_ERROR_TEMP_0043', 'Write RESET or RESET key.', first);
  return { kind: 'reset', key: unquote(match[1]) };
}

function unquote(text: string): string {
  const isQuoted = /^`[^]*`$/.test(text) && !text.slice(1, -1).replaceAll('``', '').includes('`');
  return isQuoted ? text.slice(1, -1).replaceAll('``', '`') : text;
}

function takeRestOfStatement(cursor: Cursor): string {
  const { start } = cursor.peek();
  let end = start;
  while (!cursor.atStatementEnd()) end = cursor.next().end;
  return cursor.text.slice(start, end);
}

function parseTimeZone(cursor: Cursor): string {
  if (cursor.take('LOCAL')) return new Intl.DateTimeFormat().resolvedOptions().timeZone;
  if (!startsInterval(cursor)) return parseString(cursor);
  const first = cursor.peek();
  const seconds = secondsOf(parseInterval(cursor));
  if (!Number.isInteger(seconds) || Math.abs(seconds) > MAX_OFFSET_SECONDS) {
    const message = 'The offset of a time zone is whole seconds, and at most 18 hours.';
    throw cursor.error('INVALID_INTERVAL_FORMAT.TIMEZONE_INTERVAL_OUT_OF_RANGE', message, first);
  }
  const clock = new Date(Math.abs(seconds) * 1000).toISOString().slice(11, 19);
  return (seconds < 0 ? '-' : '+') + clock.replace(/:00$/, '');
}

/** NaN for an interval that is no time of day. */
function secondsOf(interval: Literal | TypedLiteral): number {
  if (interval.kind === 'literal') return typeof interval.value === 'bigint' ? Number(interval.value) / 1e6 : NaN;
  const match = /^([+-]?)(\d+):([0-5]?\d)(?::([0-5]?\d))?$/.exec(interval.text);
  if (!match || typeof interval.type === 'string' || interval.type.from !== 'hour') return NaN;
  const [, sign, hours, minutes, seconds = '0'] = match;
  return (sign === '-' ? -1 : 1) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
}
