/** Spark compares some mixed types in one that has fewer digits, so a join can match keys that differ in their last digits. */
import { typeName } from '../../coercion/type-classes.js';
import { quoteName } from '../../errors.js';
import { conjuncts, disjuncts, type Expression } from '../../logical/expression.js';
import { type DataType, isFloating } from '../../types.js';
import type { Analysis } from '../analysis.js';
import { freeColumns } from '../correlation.js';

const EXACT_DIGITS = { float: 6, double: 15 };
const MOST_DIGITS: Partial<Record<DataType['kind'], number>> = { int: 10, bigint: 19, string: Infinity };

export function warnOfLossyKeys(condition: Expression, analysis: Analysis): void {
  for (const test of conjuncts(condition).flatMap(disjuncts).flatMap(conjuncts)) {
    if (test.kind !== 'call' || (test.name !== '=' && test.name !== '<=>') || !test.args.some(losesDigits)) continue;
    if (test.args.some((arg) => freeColumns(arg).length === 0)) continue;
    if (isTextAgainstOwnCast(test.args)) continue;
    const [a, b] = test.args.map(describe);
    analysis.warn(
      `${a} and ${b} are compared as ${typeName(test.args[0].type)}, as in Spark, so long keys that differ only in ` +
        'their last digits will match. Cast both to one exact type.',
    );
  }
}

/** A cast that the user wrote has a span, and is the user's choice. */
function losesDigits(key: Expression): boolean {
  if (key.kind !== 'cast' || key.span) return false;
  const from = key.input.type;
  if (from.kind === 'decimal' && key.type.kind === 'decimal') return key.type.scale < from.scale;
  if (!isFloating(key.type)) return false;
  const digits = from.kind === 'decimal' ? from.precision : (MOST_DIGITS[from.kind] ?? 0);
  return digits > EXACT_DIGITS[key.type.kind === 'float' ? 'float' : 'double'];
}

/** Text has no number type of its own, so a cast that the user wrote on the other key chooses for both. */
function isTextAgainstOwnCast(keys: readonly Expression[]): boolean {
  const casts = keys.filter((key) => key.kind === 'cast');
  return casts.some(({ span }) => span) && casts.some(({ span, input }) => !span && input.type.kind === 'string');
}

function describe(key: Expression): string {
  const written = key.kind === 'cast' && !key.span ? key.input : key;
  return `${quoteName(freeColumns(written)[0].name)} (${typeName(written.type)})`;
}
