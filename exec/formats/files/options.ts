/** Options as users give them: in any letter case, and as text. */
import { TsqlError } from '../../../planner/errors.js';
import type { Options } from '../format.js';

export function lowerCaseKeys(entries: Iterable<readonly [string, string]>): Map<string, string> {
  return new Map(Array.from(entries, ([key, value]) => [key.toLowerCase(), value]));
}

export function withoutOptions(options: Options, names: readonly string[]): Options {
  const dropped = new Set(names.map((name) => name.toLowerCase()));
  return new Map([...options].filter(([name]) => !dropped.has(name)));
}

export function isSwitchedOn(options: Options, name: string): boolean {
  const value = options.get(name.toLowerCase()) ?? 'false';
  if (/^(true|false)$/i.test(value)) return value.toLowerCase() === 'true';
  throw new TsqlError('INVALID_OPTIONS', { message: `The option ${name} must be true or false, not '${value}'.` });
}
