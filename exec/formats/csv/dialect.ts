/** The punctuation of a CSV file, and the options that set it. */
import type { Options } from '../format.js';
import { flagOption, invalidOption, READING_OPTIONS, unescaped, type OptionNames } from '../text/options.js';

/** `quote`, `escape` and `comment` are one character, or empty for none. */
export interface Dialect {
  readonly separator: string;
  readonly quote: string;
  /** What stands before a quote inside quotes. In RFC 4180 it is another quote. */
  readonly escape: string;
  readonly comment: string;
  /** Whether a line end inside quotes belongs to the value. */
  readonly multiLine: boolean;
  readonly trimStart: boolean;
  readonly trimEnd: boolean;
}

export const RFC_4180: Dialect = {
  separator: ',',
  quote: '"',
  escape: '"',
  comment: '',
  multiLine: true,
  trimStart: false,
  trimEnd: false,
};

export const SPARK_DIALECT: Dialect = { ...RFC_4180, escape: '\\', multiLine: false };

export const DIALECT_OPTIONS = 'sep delimiter quote escape comment ignoreLeadingWhiteSpace ignoreTrailingWhiteSpace';

export const CSV_READING: OptionNames = {
  format: 'CSV',
  known:
    `${READING_OPTIONS} ${DIALECT_OPTIONS} header inferSchema nullValue emptyValue nanValue positiveInf negativeInf ` +
    'preferDate prefersDecimal enforceSchema maxColumns maxCharsPerColumn inputBufferSize columnPruning ' +
    'unescapedQuoteHandling decimalSeparator skipRows skipEmptyRows',
  missing: 'charToEscapeQuoteEscaping singleVariantColumn',
};

function separatorOption(options: Options): string | undefined {
  const name = options.has('sep') ? 'sep' : 'delimiter';
  const separator = options.has(name) ? unescaped(options.get(name)!) : undefined;
  if (separator === '' || /[\r\n]/.test(separator ?? ''))
    throw invalidOption(options, name, 'one or more characters, and no line end');
  return separator;
}

function characterOption(options: Options, name: string): string | undefined {
  const character = options.get(name);
  if (character !== undefined && (character.length > 1 || /[\r\n]/.test(character)))
    throw invalidOption(options, name, 'one character, or empty for none');
  return character === '\0' ? '' : character;
}

/** The parts of the dialect that the options set, and no others. */
export function statedDialect(options: Options): Partial<Dialect> {
  const stated: Partial<Dialect> = {
    separator: separatorOption(options),
    quote: characterOption(options, 'quote'),
    escape: characterOption(options, 'escape'),
    comment: characterOption(options, 'comment'),
    multiLine: flagOption(options, 'multiLine'),
    trimStart: flagOption(options, 'ignoreLeadingWhiteSpace'),
    trimEnd: flagOption(options, 'ignoreTrailingWhiteSpace'),
  };
  if (stated.separator?.includes(stated.quote || '"') && stated.quote !== '')
    throw invalidOption(options, options.has('sep') ? 'sep' : 'delimiter', 'different from the quote');
  return Object.fromEntries(Object.entries(stated).filter(([, value]) => value !== undefined));
}

/** Whether the kernels can find its fields. */
export function isScannable({ separator, comment }: Dialect): boolean {
  return Buffer.byteLength(separator) === 1 && Buffer.byteLength(comment) <= 1;
}
