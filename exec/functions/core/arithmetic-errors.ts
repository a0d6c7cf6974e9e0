import { typeName } from '../../../planner/coercion/type-classes.js';
import { TsqlError } from '../../../planner/errors.js';
import type { DataType, Value } from '../../../planner/types.js';
import type { CallSite } from '../define.js';
import { fitsInteger, wrapInteger } from '../values/integers.js';

/** Throws in ANSI mode, and else gives NULL. */
export function dividedByZero({ name, mode }: CallSite): null {
  if (mode !== 'ansi') return null;
  const isRemainder = name === '%' || name === 'pmod';
  throw new TsqlError(isRemainder ? 'REMAINDER_BY_ZERO' : 'DIVIDE_BY_ZERO', {
    message: 'Division by zero.',
    hint: `Use ${isRemainder ? 'try_mod' : 'try_divide'} or nullif(divisor, 0) to get NULL for such rows.`,
  });
}

/** An exact result as the call's integer type. One that does not fit throws in ANSI mode, and else wraps round. */
export function integerResult(exact: bigint, { type, mode }: CallSite, code = 'ARITHMETIC_OVERFLOW'): Value {
  if (mode === 'legacy' || fitsInteger(exact, type)) return wrapInteger(exact, type);
  if (mode === 'try') return null;
  throw new TsqlError(code, { message: `The result ${exact} overflows ${typeName(type)}.`, hint: remedy(type) });
}

function remedy({ kind }: DataType): string {
  return `Cast the operands to ${kind === 'bigint' ? 'DECIMAL(38,0)' : 'BIGINT'} first.`;
}
