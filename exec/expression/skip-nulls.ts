/**
 * Spark stops at a strict function's first NULL argument, so `a + 1 / b` cannot fail on a row where `a` is NULL. Here
 * all arguments are computed for the whole batch, and such rows are set aside only once that has failed.
 */
import { TsqlError } from '../../planner/errors.js';
import type { Call } from '../../planner/logical/expression.js';
import { rowsWhereSet, validityOf } from '../vector/masks.js';
import { ALL_VALID, nullVector } from '../vector/vector.js';
import type { Evaluate, Frame, Node } from './frame.js';
import { mergeRows } from './merge-rows.js';

/** These look at their divisor first. */
const DIVISIONS = ['/', '%', 'div', 'pmod'];

export function skippingNulls(call: Call, inputs: readonly Node[], evaluate: Evaluate): Evaluate {
  const ordered = DIVISIONS.includes(call.name) ? [...inputs].reverse() : inputs;
  const guards = ordered.slice(
    0,
    Math.max(
      0,
      ordered.findLastIndex((input) => !input.harmless),
    ),
  );
  if (!call.traits.strict || guards.length === 0) return evaluate;

  const withoutNulls = (frame: Frame, error: TsqlError): ReturnType<Evaluate> => {
    const { length, scratch } = frame;
    for (const guard of guards) {
      const validity = validityOf(guard.evaluate(frame), scratch);
      const rows = validity === ALL_VALID ? undefined : rowsWhereSet(validity, length, scratch);
      if (!rows || rows.count === length) continue;
      const patches = rows.count > 0 ? [{ rows, values: attempt(frame.select(rows)) }] : [];
      return mergeRows(nullVector(call.type, length, scratch), patches, scratch);
    }
    throw error;
  };
  const attempt: Evaluate = (frame) => {
    // A guard that fails does so for good. Left inside the `try`, a chain of sums would double the work at each link.
    guards[0].evaluate(frame);
    try {
      return evaluate(frame);
    } catch (error) {
      if (error instanceof TsqlError) return withoutNulls(frame, error);
      throw error;
    }
  };
  return attempt;
}
