/** Writing Spark's `text` format: one string column, a line for each row. */
import { TsqlError } from '../../../planner/errors.js';
import { STRING } from '../../../planner/types.js';
import type { Writer } from '../registry.js';
import { lineEncoder, printedCells, type ColumnPrinter } from './encode.js';
import { checkWritingOptions, textFramer } from './frame.js';
import { lineEndOption } from './options.js';
import { kernelFor, readPrinting } from './print-value.js';

export const textWriter: Writer = {
  createEncoder(encoding, task) {
    const kernel = kernelFor(STRING, readPrinting(encoding, task.settings));
    const print: ColumnPrinter = (vector) => printedCells(vector, { kernel, print: String }, task.scratch);
    const punctuation = { open: '', separator: '', close: lineEndOption(encoding.options), nullText: '' };
    return lineEncoder([{ prefix: '', print }], punctuation, task);
  },
  createFramer(encoding) {
    checkWritingOptions(encoding, { format: 'The text format', known: 'lineSep encoding charset' });
    if (encoding.fields.length === 1 && encoding.fields[0].type.kind === 'string') return textFramer(encoding, {});
    throw new TsqlError('UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE', {
      message: 'The text format takes exactly one column, of strings.',
      hint: 'Join the columns with concat_ws, or write CSV.',
    });
  },
};
