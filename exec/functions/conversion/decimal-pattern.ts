/** Reads the patterns of Java's DecimalFormat, such as `$#,##0.00;($#)`. */
import { TsqlError } from '../../../planner/errors.js';

interface Affixes {
  readonly prefix: string;
  readonly suffix: string;
}

export interface DecimalPattern {
  readonly positive: Affixes;
  readonly negative: Affixes;
  /** 100 for a percentage. */
  readonly multiplier: number;
  readonly groupSize: number;
  readonly leastWhole: number;
  readonly mostWhole: number;
  readonly leastDecimals: number;
  readonly mostDecimals: number;
  readonly alwaysShowsPoint: boolean;
  /** 0 unless the notation is scientific. */
  readonly exponentDigits: number;
}

const AFFIX = "((?:'[^']*'|[^'#0,.;])*)";
const PATTERN = `^${AFFIX}((?:[#,]*)(?:0[0,]*)?)(?:\\.(0*#*))?(?:E(0+))?${AFFIX}(?:;${AFFIX}[#0,.]*(?:E0+)?${AFFIX})?$`;

export function groupedPattern(decimals: number): DecimalPattern {
  return { ...parseDecimalPattern('#,##0'), leastDecimals: decimals, mostDecimals: decimals };
}

export function parseDecimalPattern(text: string): DecimalPattern {
  const match = new RegExp(PATTERN).exec(text);
  if (!match || match[2].endsWith(',')) {
    throw new TsqlError('INVALID_PARAMETER_VALUE.PATTERN', {
      message: `'${text}' is not a pattern for format_number.`,
      hint: "Write one like '#,##0.00'.",
    });
  }
  const [, prefix, whole, fraction, exponent = '', suffix, negativePrefix = prefix, negativeSuffix = suffix] = match;
  const positive = { prefix: unquote(prefix), suffix: unquote(suffix) };
  const negative = { prefix: unquote(negativePrefix), suffix: unquote(negativeSuffix) };
  const differs = negativePrefix !== prefix || negativeSuffix !== suffix;
  const unquoted = (prefix + suffix).replace(/'[^']*'/g, '');
  return {
    positive,
    negative: differs ? negative : { ...positive, prefix: `-${positive.prefix}` },
    multiplier: unquoted.includes('%') ? 100 : unquoted.includes('‰') ? 1000 : 1,
    groupSize: whole.includes(',') ? whole.length - 1 - whole.lastIndexOf(',') : 0,
    exponentDigits: exponent.length,
    ...digitCounts(whole.replaceAll(',', ''), fraction),
  };
}

type DigitCounts = Pick<DecimalPattern, `${'least' | 'most'}${'Whole' | 'Decimals'}` | 'alwaysShowsPoint'>;

function digitCounts(whole: string, fraction: string | undefined): DigitCounts {
  const zerosIn = (digits = ''): number => digits.replaceAll('#', '').length;
  // A pattern with a point and no zero has its digit next to the point taken as one.
  const impliesZero = fraction !== undefined && zerosIn(whole + fraction) === 0;
  return {
    leastWhole: impliesZero && whole ? 1 : zerosIn(whole),
    mostWhole: whole.length,
    leastDecimals: impliesZero && !whole ? Math.min(fraction.length, 1) : zerosIn(fraction),
    mostDecimals: fraction?.length ?? 0,
    alwaysShowsPoint: fraction === '',
  };
}

function unquote(affix: string): string {
  return affix.replace(/''|'((?:[^']|'')*)'|¤¤?/g, (token, quoted?: string) => {
    if (quoted !== undefined) return quoted.replaceAll("''", "'");
    return token === "''" ? "'" : token === '¤' ? '$' : 'USD';
  });
}
