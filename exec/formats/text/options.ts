/** Checking and reading the options that text formats share. */
import { notImplemented, TsqlError } from '../../../planner/errors.js';
import type { Settings } from '../../../planner/settings.js';
import { refuseLegacyPolicy } from '../../datetime/legacy-policy.js';
import { zoneNamed } from '../../datetime/zone.js';
import type { OpenContext, Options } from '../format.js';
import type { Spelling } from './column.js';

export type Mode = 'FAILFAST' | 'PERMISSIVE' | 'DROPMALFORMED';

/** Names are separated by spaces, and spelt as the documentation spells them. */
export interface OptionNames {
  readonly format: string;
  readonly known: string;
  /** Spark's options that would change the result, and that tsql does not implement. */
  readonly missing?: string;
}

export const WRITING_OPTIONS = 'timeZone dateFormat timestampFormat timestampNTZFormat locale encoding charset lineSep';
export const READING_OPTIONS = `${WRITING_OPTIONS} mode columnNameOfCorruptRecord samplingRatio multiLine enableDateTimeParsingFallback`;

/** A message for each option that is not one of the format's. */
export function unknownOptions(options: Options, { format, known, missing = '' }: OptionNames): string[] {
  const [names, unbuilt] = [known, missing].map((list) => list.toLowerCase().split(' '));
  const unknown = [...options.keys()].filter((name) => !names.includes(name));
  const wanted = unknown.find((name) => unbuilt.includes(name));
  if (wanted) throw notImplemented(`the ${format} option ${wanted}`);
  return unknown.map(
    (name) => `${format} has no option ${name}. Its options are ${known.split(' ').sort().join(', ')}.`,
  );
}

/** Spark ignores unknown options, and existing jobs rely on that, so with its defaults they are only warned of. */
export function checkOptions({ options, defaults, warn }: OpenContext, names: OptionNames): void {
  for (const message of unknownOptions(options, names)) {
    if (defaults === 'tsql') throw new TsqlError('INVALID_OPTIONS', { message });
    warn(message);
  }
}

export function invalidOption(options: Options, name: string, expected: string): TsqlError {
  const message = `The option ${name} must be ${expected}, not '${options.get(name.toLowerCase())}'.`;
  return new TsqlError('INVALID_OPTIONS', { message });
}

/** One of `choices`, in any letter case. */
export function choiceOption<T extends string>(options: Options, name: string, choices: readonly T[]): T | undefined {
  const text = options.get(name.toLowerCase())?.toLowerCase();
  const choice = choices.find((one) => one.toLowerCase() === text);
  if (text === undefined || choice !== undefined) return choice;
  throw invalidOption(options, name, choices.map((one) => `'${one}'`).join(' or '));
}

export function flagOption(options: Options, name: string): boolean | undefined {
  const choice = choiceOption(options, name, ['true', 'false']);
  return choice === undefined ? undefined : choice === 'true';
}

export function modeOption(options: Options): Mode | undefined {
  return choiceOption(options, 'mode', ['FAILFAST', 'PERMISSIVE', 'DROPMALFORMED']);
}

/** The name of the string column, if the schema has one, that holds the text of malformed rows. */
export function corruptColumnName(options: Options, { conf }: Settings): string {
  return options.get('columnnameofcorruptrecord') ?? conf['spark.sql.columnNameOfCorruptRecord'] ?? '_corrupt_record';
}

export function readSpelling(
  options: Options,
  rules: Spelling['rules'],
  settings: Pick<Settings, 'timeZone' | 'conf'>,
): Spelling {
  if (options.has('dateformat') || options.has('timestampformat')) refuseLegacyPolicy(settings);
  const locale = options.get('locale');
  if (locale !== undefined && !/^en(-US)?$/i.test(locale)) throw notImplemented(`the locale ${locale}`);
  return {
    rules,
    timeZone: zoneNamed(options.get('timezone') ?? settings.timeZone).id,
    preferDate: flagOption(options, 'preferDate'),
    dateFormat: options.get('dateformat'),
    timestampFormat: options.get('timestampformat'),
    timestampNtzFormat: options.get('timestampntzformat'),
    decimalSeparator: choiceOption(options, 'decimalSeparator', ['.', ',']),
    nanValue: options.get('nanvalue'),
    positiveInf: options.get('positiveinf'),
    negativeInf: options.get('negativeinf'),
  };
}

export function hasUsualLineEnds(options: Options): boolean {
  return ['\n', '\r\n', '\r'].includes(lineEndOption(options));
}

/** Like a separator, it may be spelt with backslashes. */
export function lineEndOption(options: Options): string {
  return unescaped(options.get('linesep') ?? '\n');
}

const ESCAPES: Readonly<Record<string, string>> = { t: '\t', r: '\r', n: '\n', b: '\b', f: '\f', u0000: '\0' };

/** Reads `\t` as a tab, which is hard to type on a command line. */
export function unescaped(text: string): string {
  return text.replace(/\\(u0000|[trnbf"'\\])/g, (_, letter: string) => ESCAPES[letter] ?? letter);
}
