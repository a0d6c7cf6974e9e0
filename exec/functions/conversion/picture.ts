/** The formats of to_number and to_char, such as `S$9,990.99`: reading them, and numbers by them. */
import { notImplemented, TsqlError } from '../../../planner/errors.js';
import { type DecimalType, decimalType, MAX_PRECISION } from '../../../planner/types.js';
import { digitsOf } from './digits.js';
import type { Decimal } from '../values/decimal.js';

/** `S` shows either sign, `MI` only a minus, and `PR` angle brackets around a negative number. */
type SignStyle = '' | 'S' | 'MI' | 'PR';

export interface Picture {
  readonly leadingSign: SignStyle;
  readonly currency: '' | '$';
  /** The groups of digits before the point. One that starts with 0 is always written in full. */
  readonly groups: readonly string[];
  readonly hasPoint: boolean;
  readonly trailingSign: SignStyle;
  readonly type: DecimalType;
}

export function parsePicture(format: string): Picture {
  const text = format.toUpperCase().replaceAll('G', ',').replaceAll('D', '.');
  const refuse = (subclass: string, fault: string): never => {
    throw new TsqlError(`INVALID_FORMAT.${subclass}`, { message: `The number format '${format}' ${fault}.` });
  };
  if (!text) refuse('EMPTY', 'is empty');
  if (!/[09]/.test(text)) refuse('WRONG_NUM_DIGIT', 'has no 0 or 9');
  if (/^[^$]*[09].*\$/.test(text)) refuse('CUR_MUST_BEFORE_DIGIT', 'has its $ after a digit');
  if (/\..*,/.test(text)) refuse('THOUSANDS_SEPS_MUST_BEFORE_DEC', 'has a thousands separator after the point');
  if (/(?<![09]),|,(?![09])/.test(text)) refuse('CONT_THOUSANDS_SEPS', 'needs digits on both sides of each separator');
  if (/(\.|\$|S|MI|PR).*\1/.test(text)) refuse('WRONG_NUM_TOKEN', 'repeats a sign, a $ or the point');
  const [, leadingSign, currency, whole, point, fraction, trailingSign] =
    /^(S|MI|)(\$?)([09,]*)(\.?)([09]*)(S|MI|PR|)$/.exec(text) ??
    refuse('UNEXPECTED_TOKEN', 'is not of the form [S|MI] [$] digits [.digits] [S|MI|PR]');
  if (leadingSign && trailingSign === 'PR') throw notImplemented('number formats with both a leading sign and PR');
  const precision = whole.replaceAll(',', '').length + fraction.length;
  return {
    leadingSign: (leadingSign || (trailingSign === 'PR' ? 'PR' : '')) as SignStyle,
    currency: currency as Picture['currency'],
    groups: whole ? whole.split(',') : [],
    hasPoint: point !== '',
    trailingSign: trailingSign as SignStyle,
    type: decimalType(precision, fraction.length),
  };
}

export function resultTypeOf({ type }: Picture): DecimalType {
  if (type.precision <= MAX_PRECISION) return type;
  throw new TsqlError('DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION', {
    message: `The number format has ${type.precision} digits, and a DECIMAL at most ${MAX_PRECISION}.`,
  });
}

const LEADING_SIGNS = { '': '', S: '[+-]?', MI: '-?', PR: '<?' };
const TRAILING_SIGNS = { ...LEADING_SIGNS, PR: '>?' };

/** The reader gives the unscaled number, or undefined if the text does not match. */
export function pictureReader(picture: Picture): (text: string) => bigint | undefined {
  const { leadingSign, currency, groups, hasPoint, trailingSign, type } = picture;
  const digits = `(${groups.length > 0 ? '[\\d,\\s]*' : ''})${hasPoint ? '(?:\\.([\\d\\s]*))?' : '()'}`;
  const shape = new RegExp(
    `^(${LEADING_SIGNS[leadingSign]})${currency && '\\$'}${digits}(${TRAILING_SIGNS[trailingSign]})$`,
  );
  return (text) => {
    const match = shape.exec(text);
    if (!match) return undefined;
    const [before, whole, fraction, after] = match.slice(1).map((part = '') => part.replace(/\s/g, ''));
    if (!fitsGroups(whole, groups) || fraction.length > type.scale || (before === '<') !== (after === '>'))
      return undefined;
    if (!/\d/.test(whole + fraction)) return undefined;
    const unscaled = BigInt(whole.replaceAll(',', '') + fraction.padEnd(type.scale, '0'));
    return (before === '-' || before === '<') !== (after === '-') ? -unscaled : unscaled;
  };
}

function fitsGroups(whole: string, groups: readonly string[]): boolean {
  const found = whole ? whole.split(',') : [];
  const absent = groups.length - found.length;
  return (
    absent >= 0 &&
    groups.every((group, i) => {
      const length = found[i - absent]?.length ?? 0;
      return group.startsWith('0') ? length === group.length : length <= group.length;
    })
  );
}

/** A number with too many digits on either side of the point is written as `#`s. */
export function writeByPicture(value: Decimal, picture: Picture): string {
  const { precision, scale } = picture.type;
  const places = precision - scale;
  let { whole, fraction } = digitsOf(value);
  if (whole.length > places || fraction.length > scale) [whole, fraction] = ['#'.repeat(places), '#'.repeat(scale)];

  const [before, after] = signsOf(value.unscaled, picture);
  let text = before + picture.currency + fillGroups(whole.padStart(places), picture.groups);
  text = text.replace(/^([<+-])( +)/, '$2$1');
  if (picture.hasPoint) text = text.replace(/ $/, '0') + (scale > 0 ? `.${fraction.padEnd(scale, '0')}` : ' ');
  // A closing sign goes right after the digits.
  const end = text.trimEnd().length;
  return text.slice(0, end) + after + text.slice(end);
}

function signsOf(value: bigint, { leadingSign, trailingSign }: Picture): [string, string] {
  if (value < 0n)
    return [{ '': '', S: '-', MI: '-', PR: '<' }[leadingSign], { '': '', S: '-', MI: '-', PR: '>' }[trailingSign]];
  return [{ '': '', S: '+', MI: ' ', PR: '' }[leadingSign], { '': '', S: '+', MI: ' ', PR: '  ' }[trailingSign]];
}

function fillGroups(digits: string, groups: readonly string[]): string {
  let [text, used] = ['', 0];
  for (const group of groups) {
    if (used > 0) text += /\d$/.test(text) ? ',' : ' ';
    const part = digits.slice(used, (used += group.length));
    text += group.startsWith('0') ? part.replaceAll(' ', '0') : part;
  }
  return text;
}
