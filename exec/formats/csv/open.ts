/** Opening CSV and TSV files. */
import { notImplemented, TsqlError } from '../../../planner/errors.js';
import { STRING } from '../../../planner/types.js';
import type { InputFile, OpenContext, OpenFile, Options } from '../format.js';
import { readBytes } from '../text/chunk.js';
import type { TextColumn } from '../text/column.js';
import { decodeFile, type DecodedFile, type Extent } from '../text/encoding.js';
import { isSampled, surveyFile, unseenColumn } from '../text/infer.js';
import { checkOptions, flagOption, hasUsualLineEnds } from '../text/options.js';
import type { TextSource } from '../text/syntax.js';
import { readingRules, textOpener, type Opened } from '../text/table.js';
import { CSV_READING, RFC_4180, SPARK_DIALECT, statedDialect, type Dialect } from './dialect.js';
import { fieldReader } from './field.js';
import { ExactGuess } from './guess.js';
import { csvFormat, type CsvLayout } from './read.js';
import { SparkGuess } from './spark-guess.js';
import { detectTableStart, sparkTableStart, type TableStart } from './table-start.js';

type CsvSource = TextSource<CsvLayout>;

interface Typed {
  readonly columns: readonly TextColumn[];
  readonly rows: number;
  readonly sampled: boolean;
}

const TAIL_BYTES = 4096;

export const openCsv: OpenFile = textOpener(csvFormat, examine);

async function examine(input: InputFile, context: OpenContext, extent: Extent): Promise<Opened<CsvLayout>> {
  const { options, schema } = context;
  checkCsvOptions(context);
  const isSpark = context.defaults === 'spark';
  const { decoded, stated } = await regularFile(await decodeFile(input, context, extent), context);
  const start = isSpark ? sparkTableStart(decoded, stated, context) : detectTableStart(decoded, stated, context);
  const rules = readingRules(context);
  const width = schema ? schema.length - (rules.corruptField < 0 ? 0 : 1) : start.names.length;
  const source: CsvSource = {
    ...rules,
    file: decoded.file,
    firstRow: start.firstRow,
    columns: schema ?? start.names.map(unseenColumn),
    sampled: isSampled(input.size, extent),
    layout: {
      dialect: start.dialect,
      width,
      spare: width === start.names.length ? start.spare : 0,
      nullValue: options.get('nullvalue') ?? (isSpark ? '' : undefined),
      emptyValue: options.get('emptyvalue'),
      skipEmptyRows: flagOption(options, 'skipEmptyRows') ?? (!isSpark && !schema && width > 1),
    },
  };
  if (schema) checkSchema(source, start, context);
  if (!isSpark && !schema) warnOfLastRow(source, context);
  const infers = !schema && (flagOption(options, 'inferSchema') ?? !isSpark);
  const { columns, rows, sampled } = await (infers ? (isSpark ? inferAsSpark : inferExactly) : countOnly)(
    source,
    context,
  );
  return { source: { ...source, columns, sampled }, rows, detected: detectedOptions(start, decoded, columns) };
}

function checkCsvOptions(context: OpenContext): void {
  checkOptions(context, CSV_READING);
  const handling = context.options.get('unescapedquotehandling')?.toUpperCase() ?? 'STOP_AT_DELIMITER';
  if (handling !== 'STOP_AT_DELIMITER') throw notImplemented(`the unescapedQuoteHandling ${handling}`);
}

async function regularFile(
  decoded: DecodedFile,
  context: OpenContext,
): Promise<{ decoded: DecodedFile; stated: Partial<Dialect> }> {
  const stated = statedDialect(context.options);
  if (hasUsualLineEnds(context.options) && /^[\0-\x7f]*$/.test(`${stated.quote}${stated.escape}`))
    return { decoded, stated };
  const { rewriteAsRegular } = await import('./rewrite.js');
  const defaults = context.defaults === 'spark' ? SPARK_DIALECT : { ...RFC_4180, escape: stated.quote ?? '"' };
  return { decoded: await rewriteAsRegular(decoded, { ...defaults, ...stated }, context), stated: RFC_4180 };
}

/** A schema applies by position. Unless `enforceSchema` is false, the header's names do not matter. */
function checkSchema(
  { columns, corruptField, spelling, file }: CsvSource,
  start: TableStart,
  { options }: OpenContext,
): void {
  for (const column of columns) fieldReader(column, spelling);
  if (!start.hasHeader || (flagOption(options, 'enforceSchema') ?? true)) return;
  const [found, wanted] = [start.names, columns.filter((_, i) => i !== corruptField).map(({ name }) => name)];
  if (found.join().toLowerCase() === wanted.join().toLowerCase()) return;
  throw new TsqlError('FAILED_READ_FILE', {
    message: `The header names ${found.join(', ')}, but the schema names ${wanted.join(', ')}.`,
    file: file.name,
  });
}

/** These rows are kept, since they might be data, but one would double every sum and the other empty a NOT IN. */
function warnOfLastRow({ file, firstRow, layout }: CsvSource, context: OpenContext): void {
  const tail = readBytes(file, Math.max(firstRow, file.size - TAIL_BYTES), TAIL_BYTES).toString('latin1');
  const totals = tail.match(/[\r\n]"?(?:grand )?(?:totals?|sum)\b:?"?[,;\t|].*/gi);
  if (totals?.length === 1 && tail.trimEnd().endsWith(totals[0].trimEnd()))
    context.warn(`The last row of ${file.name} looks like a row of totals. It was read like any other.`);
  if (layout.width === 1 && !context.options.has('skipemptyrows') && /(?:\n\r?\n|\r\r)$/.test(tail))
    context.warn(
      `${file.name} ends in an empty line, which was read as NULL. To skip it, set the option skipEmptyRows.`,
    );
}

async function countOnly(source: CsvSource, context: OpenContext): Promise<Typed> {
  const { rows } = await surveyFile(csvFormat, { ...source, sampled: true }, { columns: new Map() }, context);
  const columns = context.schema ?? source.columns.map(({ name }) => ({ name, type: STRING }));
  return { columns, rows, sampled: source.sampled };
}

async function inferAsSpark(source: CsvSource, context: OpenContext): Promise<Typed> {
  const guesses = source.columns.map(() => new SparkGuess(source.spelling, context.options));
  const { rows } = await surveyFile(csvFormat, source, { columns: byPosition(guesses) }, context);
  return { columns: source.columns.map(({ name }, i) => ({ name, type: guesses[i].type })), rows, sampled: false };
}

async function inferExactly(source: CsvSource, context: OpenContext): Promise<Typed> {
  const guesses = source.columns.map(() => new ExactGuess(source.spelling, source.layout.dialect.separator));
  const { rows } = await surveyFile(csvFormat, source, { columns: byPosition(guesses) }, context);
  const proven = new Set(guesses.flatMap((guess) => guess.decimalSeparator ?? []));
  const fileSeparator = proven.size === 1 ? [...proven][0] : undefined;
  const verdicts = source.columns.map(({ name }, i) => guesses[i].verdict(name, fileSeparator));
  if (source.sampled && verdicts.some(({ wantsMore }) => wantsMore))
    return inferExactly({ ...source, sampled: false }, context);
  for (const { doubt } of verdicts) if (doubt) context.warn(`${doubt} (${source.file.name})`);
  return {
    columns: source.columns.map(({ name }, i) => ({ name, ...verdicts[i].form })),
    rows,
    sampled: source.sampled,
  };
}

function byPosition<T>(guesses: readonly T[]): Map<string, T> {
  return new Map(guesses.map((guess, position) => [String(position), guess]));
}

function detectedOptions(start: TableStart, { encoding }: DecodedFile, columns: readonly TextColumn[]): Options {
  const { dialect, hasHeader, skippedLines } = start;
  const detected = new Map([
    ['encoding', encoding],
    ['sep', dialect.separator],
    ['quote', dialect.quote],
    ['escape', dialect.escape],
    ['header', String(hasHeader)],
  ]);
  if (skippedLines > 0) detected.set('skipRows', String(skippedLines));
  if (dialect.trimStart) detected.set('ignoreLeadingWhiteSpace', 'true');
  if (columns.some(({ decimalSeparator }) => decimalSeparator === ',')) detected.set('decimalSeparator', ',');
  return detected;
}
