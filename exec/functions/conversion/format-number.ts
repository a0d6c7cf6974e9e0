/** format_number, with the patterns of Java's DecimalFormat. Halves go to the even digit. */
import { type DataType, DOUBLE, isNumeric } from '../../../planner/types.js';
import { type Family, rememberLast, scalar, t, takes } from '../define.js';
import { checkResultSize } from '../string/result-size.js';
import { type Decimal, divideHalfEven, doubleToDecimal, parseDecimal, roundDecimal } from '../values/decimal.js';
import { type DecimalPattern, groupedPattern, parseDecimalPattern } from './decimal-pattern.js';
import { digitsOf, exponentOf, groupDigits } from './digits.js';

/** A number's shortest digits, and those that decide a tie: the double 0.15 is a little below 0.15. */
interface Magnitude {
  readonly shortest: Decimal;
  exact(): Decimal;
}

function magnitudeAt(value: number | bigint, type: DataType, multiplier: number): Magnitude | undefined {
  if (typeof value === 'bigint') {
    const shortest = { unscaled: value * BigInt(multiplier), scale: type.kind === 'decimal' ? type.scale : 0 };
    return { shortest, exact: () => shortest };
  }
  const scaled = value * multiplier;
  const shortest = doubleToDecimal(scaled);
  return shortest && { shortest, exact: () => parseDecimal(scaled.toPrecision(100)) ?? shortest };
}

function rounded(value: Magnitude, decimals: number): Decimal {
  const { unscaled, scale } = value.shortest;
  const isTie = scale === decimals + 1 && String(unscaled).endsWith('5');
  return roundDecimal(isTie ? value.exact() : value.shortest, decimals, divideHalfEven);
}

function layOut(value: Decimal, pattern: DecimalPattern): string {
  const digits = digitsOf(value);
  const fraction = digits.fraction.padEnd(pattern.leastDecimals, '0');
  const whole = digits.whole.padStart(Math.max(pattern.leastWhole, fraction ? 0 : 1), '0');
  return groupDigits(whole, pattern.groupSize) + (fraction || pattern.alwaysShowsPoint ? '.' : '') + fraction;
}

function scientific(value: Magnitude, pattern: DecimalPattern): string {
  const { leastWhole, mostWhole, mostDecimals, exponentDigits } = pattern;
  const { unscaled, scale } = rounded(value, mostWhole + mostDecimals - 1 - exponentOf(value.shortest));
  const leading = exponentOf({ unscaled, scale });
  // With optional digits before the point, the exponent is a multiple of their count, as engineers write it.
  const isEngineering = mostWhole > 1 && mostWhole > leastWhole;
  const shift = isEngineering ? Math.floor(leading / mostWhole) * mostWhole : leading + 1 - leastWhole;
  const exponent = unscaled === 0n ? 0 : shift;
  const mantissa = layOut({ unscaled, scale: scale + exponent }, { ...pattern, groupSize: 0 });
  return `${mantissa}E${exponent < 0 ? '-' : ''}${String(Math.abs(exponent)).padStart(exponentDigits, '0')}`;
}

function formatNumber(value: number | bigint, type: DataType, pattern: DecimalPattern): string {
  if (Number.isNaN(value)) return 'NaN';
  const { prefix, suffix } = value < 0 || Object.is(value, -0) ? pattern.negative : pattern.positive;
  const magnitude = magnitudeAt(value, type, pattern.multiplier);
  if (!magnitude) return `${prefix}∞${suffix}`;
  if (pattern.exponentDigits > 0) return prefix + scientific(magnitude, pattern) + suffix;
  return prefix + layOut(rounded(magnitude, pattern.mostDecimals), pattern) + suffix;
}

function patternOf(format: number | string): DecimalPattern | undefined {
  if (typeof format === 'string') return format ? parseDecimalPattern(format) : groupedPattern(0);
  checkResultSize('format_number', format);
  return format < 0 ? undefined : groupedPattern(format);
}

export const formatNumberFunctions: Family = [
  scalar('format_number', "Writes a number with commas and that many decimals, or by a pattern such as '#,##0.0#'.", [
    takes(t.group<number | bigint>('number', isNumeric, DOUBLE), t.oneOf(t.exactly(t.int), t.exactly(t.string)))
      .gives(t.string)
      .prepare(({ types: [type] }) => {
        const patternFor = rememberLast(patternOf);
        return (value, format) => {
          const pattern = patternFor(format);
          return pattern ? formatNumber(value, type, pattern) : null;
        };
      }),
  ]),
];
