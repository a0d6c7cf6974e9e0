/** PostgreSQL's functions that make or join arrays. */
import { limitExceeded } from '../../../planner/errors.js';
import { arrayType, STRING, type Value } from '../../../planner/types.js';
import { aggregate, type Family, t, takes } from '../define.js';
import { cast } from './casts.js';
import { internal, invalidValue, POSTGRESQL_PREFIX } from './declare.js';

const LONGEST_SERIES = 10_000_000;

/** Empty if the step leads away from the end, where Spark's `sequence` turns round or fails. */
function series(start: bigint, stop: bigint, step: bigint): bigint[] {
  if (step === 0n) throw invalidValue('The step of generate_series cannot be 0.');
  const length = (stop - start) * step < 0n ? 0 : Number((stop - start) / step) + 1;
  if (length > LONGEST_SERIES) throw limitExceeded({ message: `A series can have at most ${LONGEST_SERIES} numbers.` });
  return Array.from({ length }, (_, i) => start + BigInt(i) * step);
}

export const arrays: Family = [
  internal('generate_series', [
    takes(t.smallInteger, t.smallInteger, t.optional(t.smallInteger, 1))
      .gives(t.arrayOf(t.int))
      .compute((start, stop, step) => series(BigInt(start), BigInt(stop), BigInt(step)).map(Number)),
    takes(t.wholeNumber, t.wholeNumber, t.optional(t.wholeNumber, 1n)).gives(t.arrayOf(t.bigint)).compute(series),
  ]),
  internal('array_to_string', [
    takes(t.array, t.string).rewrite(([array, separator], context) =>
      context.call('array_join', cast(array, arrayType(STRING), context), separator),
    ),
  ]),
  aggregate(`${POSTGRESQL_PREFIX}array_agg`, 'Keeps NULLs, and gives NULL for no rows.', [
    takes(t.nullable(t.any))
      .gives(([element]) => arrayType(element))
      .fold<Value[]>(() => ({
        start: () => [],
        add(values, value) {
          values.push(value);
          return values;
        },
        finish: (values) => (values.length === 0 ? null : values.slice()),
      })),
  ]),
];
