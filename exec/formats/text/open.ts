/** Opening a file in Spark's `text` format. */
import { TsqlError } from '../../../planner/errors.js';
import { STRING } from '../../../planner/types.js';
import type { InputFile, OpenContext, OpenFile } from '../format.js';
import { decodeFile, type Extent } from './encoding.js';
import { isSampled, surveyFile } from './infer.js';
import { checkOptions, flagOption, invalidOption } from './options.js';
import { lineFormat, type LineLayout } from './read.js';
import { readingRules, textOpener, type Opened } from './table.js';

export const openText: OpenFile = textOpener(lineFormat, examine);

async function examine(input: InputFile, context: OpenContext, extent: Extent): Promise<Opened<LineLayout>> {
  const { options, schema: columns = [{ name: 'value', type: STRING }] } = context;
  checkOptions(context, { format: 'The text format', known: 'wholetext lineSep encoding charset' });
  if (options.get('linesep') === '') throw invalidOption(options, 'lineSep', 'one or more characters');
  if (columns.length !== 1 || columns[0].type.kind !== 'string') {
    const message = 'The text format has exactly one column, of strings.';
    throw new TsqlError('UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE', { message, file: input.name });
  }
  const { file, start, encoding } = await decodeFile(input, context, extent);
  const layout = { lineSep: options.get('linesep'), wholeText: flagOption(options, 'wholetext') ?? false };
  const sampled = isSampled(input.size, extent);
  const source = { ...readingRules(context), corruptField: -1, file, firstRow: start, columns, layout, sampled };
  const { rows } = await surveyFile(lineFormat, { ...source, sampled: true }, { columns: new Map() }, context);
  return { source, rows, detected: new Map([['encoding', encoding]]) };
}
