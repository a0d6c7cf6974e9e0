/** `LogForTesting` and `AssertEqual`. */
import { TsqlError } from '../../../planner/errors.js';
import { fieldsOf } from '../columns.js';
import { withPlainNumber } from './columns.js';
import { rowsOf } from './create.js';
import type { Setting } from './setting.js';
import type { Writer } from './transform.js';

const SHOWN_ROWS = 5;

export function logForTesting(config: Setting): Writer {
  const level = config.withKeys(['level', 'prefix']).optional('level')?.nameOf('level', ['INFO', 'ERROR', 'DEBUG']);
  const prefix = config.optional('prefix')?.text() ?? '';
  const log = level === 'ERROR' ? console.error : console.log;
  return {
    kind: 'writer',
    async write(frame, { warn }) {
      const result = await frame.selectExpr("to_json(struct(*), map('ignoreNullFields', 'false'))").collect();
      result.warnings.forEach((warning) => warn(warning));
      for (const [json] of result.toText()) log(`${prefix}${json}`);
      return result.rowCount;
    },
  };
}

export function assertEqual(config: Setting): Writer {
  const expected = rowsOf(config.withKeys(['elements']).required('elements')).map(canonical);
  return {
    kind: 'writer',
    async write(frame, { warn }) {
      const result = await frame.select((await fieldsOf(frame)).map(withPlainNumber)).collect();
      result.warnings.forEach((warning) => warn(warning));
      const actual = result.toArray().map(canonical);
      const faults = [
        ...listed('Missing', without(expected, actual)),
        ...listed('Unexpected', without(actual, expected)),
      ];
      if (faults.length === 0) return result.rowCount;
      throw new TsqlError('ASSERTION_FAILED', { message: ['The rows are not those listed.', ...faults].join(' ') });
    },
  };
}

/** Equal values give the same text, whatever the order of their fields or the types of their numbers. */
function canonical(value: unknown): string {
  if (typeof value === 'string' || value instanceof Date) return JSON.stringify(value);
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return `[${value.map(canonical).join(', ')}]`;
  const entries: [unknown, unknown][] = value instanceof Map ? [...value] : Object.entries(value);
  const fields = entries.map(([key, field]) => `${JSON.stringify(String(key))}: ${canonical(field)}`);
  return `{${fields.sort().join(', ')}}`;
}

/** Each of `others` cancels one equal row. */
function without(rows: readonly string[], others: readonly string[]): string[] {
  const counts = new Map<string, number>();
  for (const row of others) counts.set(row, (counts.get(row) ?? 0) + 1);
  return rows.filter((row) => {
    const left = counts.get(row) ?? 0;
    counts.set(row, left - 1);
    return left <= 0;
  });
}

function listed(heading: string, rows: readonly string[]): string[] {
  const more = rows.length > SHOWN_ROWS ? ` and ${rows.length - SHOWN_ROWS} more` : '';
  return rows.length > 0 ? [`${heading}: ${rows.slice(0, SHOWN_ROWS).join(', ')}${more}.`] : [];
}
