/** What binary operators have in common. */
import { typeName } from '../../../planner/coercion/type-classes.js';
import { TsqlError } from '../../../planner/errors.js';
import { sameType } from '../../../planner/types.js';
import type { Naming } from '../definition.js';

/** An operator's column is named `(a + b)`. Aliases are words, and are named as functions are. */
export function infix(symbol: string, aliases: readonly string[] = []): Naming {
  return {
    name: symbol,
    aliases,
    columnName: ([a, b], name) => (name === symbol ? `(${a} ${symbol} ${b})` : `${name}(${a}, ${b})`),
    mismatch: ([{ type: a }, { type: b }]) =>
      new TsqlError(`DATATYPE_MISMATCH.BINARY_OP_${sameType(a, b) ? 'WRONG_TYPE' : 'DIFF_TYPES'}`, {
        message: `The operator ${symbol} does not apply to ${typeName(a)} and ${typeName(b)}.`,
        hint: 'Cast one side or both.',
      }),
  };
}
