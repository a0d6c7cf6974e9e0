import { typeName } from '../../../planner/coercion/type-classes.js';
import { TsqlError } from '../../../planner/errors.js';
import type { CastMode } from '../../../planner/logical/expression.js';
import type { DataType, Value } from '../../../planner/types.js';
import { valueToText } from './text.js';

const LONGEST_QUOTE = 100;

export interface Conversion {
  readonly from: DataType;
  readonly to: DataType;
  readonly mode: CastMode;
  readonly timeZone: string;
}

/** Throws in ANSI mode, and else gives NULL. */
export function malformed(value: Value, conversion: Conversion): null {
  return refuse('CAST_INVALID_INPUT', 'is not a valid', value, conversion);
}

/** Throws in ANSI mode, and else gives NULL. */
export function overflowing(value: Value, conversion: Conversion): null {
  return refuse('CAST_OVERFLOW', 'does not fit', value, conversion);
}

function refuse(code: string, fault: string, value: Value, { from, to, mode, timeZone }: Conversion): null {
  if (mode !== 'ansi') return null;
  const text = valueToText(from, { ansi: true, timeZone })(value);
  const shown = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
  throw new TsqlError(code, {
    message: `The ${typeName(from)} ${from.kind === 'string' ? `'${shown}'` : shown} ${fault} ${typeName(to)}.`,
    hint: 'Use try_cast to get NULL for such values.',
  });
}

/** Runs `work`, and gives NULL if it finds fault with its input. */
export function orNull<T>(work: () => T): T | null {
  try {
    return work();
  } catch (error) {
    if (isValueError(error)) return null;
    throw error;
  }
}

const NOT_ABOUT_VALUES = /^(CANCELLED|FAILED_EXECUTE_UDF|INTERNAL_ERROR|LIMIT_EXCEEDED|NOT_IMPLEMENTED)\b|MEMORY/;

/** Whether some value is to blame for an error, and not the engine or its limits. */
export function isValueError(error: unknown): error is TsqlError {
  return error instanceof TsqlError && !NOT_ABOUT_VALUES.test(error.code);
}
