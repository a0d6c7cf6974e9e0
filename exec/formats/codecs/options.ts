import { TsqlError } from '../../../planner/errors.js';
import type { Options } from '../format.js';

/** `doing` is such as "writing Parquet". */
export function checkOptionNames(options: Options, known: readonly string[], doing: string): void {
  const unknown = [...options.keys()].find((name) => !known.some((each) => each.toLowerCase() === name));
  if (unknown === undefined) return;
  throw new TsqlError('INVALID_OPTIONS', {
    message: `There is no option named ${unknown} for ${doing}.`,
    hint: known.length > 0 ? `It takes ${known.join(', ')}.` : undefined,
  });
}
