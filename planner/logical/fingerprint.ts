/** Text that is equal for equal parts of a plan, wherever in the SQL they were written. */
export function fingerprint(part: unknown): string {
  return JSON.stringify(part, comparable);
}

/** A replacer for JSON, which has no bigint, and would confuse NaN with NULL and -0 with 0. */
export function comparable(key: string, value: unknown): unknown {
  if (key === 'span') return undefined;
  if (Object.is(value, -0)) return { number: '-0' };
  const isExotic = typeof value === 'bigint' || (typeof value === 'number' && !Number.isFinite(value));
  return isExotic ? { number: String(value) } : value;
}
