/** Reads and checks the formats of format_string. */
import { notImplemented, TsqlError } from '../../../planner/errors.js';
import { checkResultSize } from './result-size.js';

/** One `%…` of a format. */
export interface Specifier {
  readonly text: string;
  /** Which value it prints, counting from 0. */
  readonly argument: number;
  readonly flags: string;
  readonly width: number;
  readonly precision: number | undefined;
  /** In lower case. */
  readonly conversion: string;
  readonly isUpperCase: boolean;
}

/** The flags that each conversion takes. A dot stands for a precision. */
const ALLOWED: Readonly<Record<string, string | undefined>> = {
  b: '-.',
  s: '-.',
  c: '-',
  d: '-+ 0,(',
  o: '-#0',
  x: '-#0',
  e: '-#+ 0(.',
  f: '-#+ 0,(.',
  g: '-+ 0,(.',
  '%': '-',
};

export function badFormat(message: string, hint?: string): TsqlError {
  return new TsqlError('INVALID_PARAMETER_VALUE.FORMAT', { message: `format_string: ${message}`, hint });
}

/** Gives literal text and specifiers, in order. */
export function parseFormat(format: string): (string | Specifier)[] {
  let [next, previous] = [0, -1];
  const pieces = format.matchAll(/[^%]+|%(?:(\d+)\$)?([-#+ 0,(<]*)(\d*)(?:\.(\d+))?(.?)/gs);
  return Array.from(pieces, ([text, index, flags, width, precision, letter]) => {
    if (!text.startsWith('%')) return text;
    if (text === '%n') return '\n';
    if (letter !== '%' && !flags.includes('<')) previous = index ? Number(index) - 1 : next++;
    const conversion = letter.toLowerCase();
    return checked({
      text,
      argument: previous,
      flags: flags.replace('<', ''),
      width: Number(width),
      precision: precision ? Number(precision) : undefined,
      conversion,
      isUpperCase: letter !== conversion,
    });
  });
}

function checked(specifier: Specifier): Specifier {
  const { text, argument, flags, width, precision, conversion, isUpperCase } = specifier;
  if (/[aht]/.test(conversion)) throw notImplemented(`%${conversion} in format_string`);
  const allowed = ALLOWED[conversion];
  if (!allowed || (isUpperCase && 'dof'.includes(conversion))) throw badFormat(`${text} is not a conversion.`);
  if (argument < 0 && conversion !== '%') {
    throw new TsqlError('INVALID_PARAMETER_VALUE.ZERO_INDEX', {
      message: `format_string: ${text} names no argument.`,
      hint: 'The first is %1$.',
    });
  }
  const isForeign = Array.from(precision === undefined ? flags : `${flags}.`).some((flag) => !allowed.includes(flag));
  const isContradictory = /(.).*\1|[-0].*[-0]|[+ ].*[+ ]/.test(flags);
  if (isForeign || isContradictory) throw badFormat(`The flags and precision of ${text} do not go together.`);
  if (width === 0 && /[-0]/.test(flags)) throw badFormat(`${text} needs a width.`);
  checkResultSize('format_string', Math.max(width, precision ?? 0));
  return specifier;
}
