/** Writing CSV and TSV. */
import { notImplemented, quoteName, TsqlError } from '../../../planner/errors.js';
import { formatType, isNested, STRING, type DataType, type Value } from '../../../planner/types.js';
import { kernels } from '../../memory/heap.js';
import { withLocalTask, type Task } from '../../task.js';
import { vectorOf } from '../../vector/values.js';
import type { Encoder, Encoding } from '../format.js';
import type { Writer } from '../registry.js';
import { CELL_BYTES, cellLength, cellStart, writeCell } from '../text/cells.js';
import { lineEncoder, printedCells, type ColumnPrinter } from '../text/encode.js';
import { checkWritingOptions, textFramer } from '../text/frame.js';
import { flagOption, lineEndOption, WRITING_OPTIONS } from '../text/options.js';
import { kernelFor, readPrinting } from '../text/print-value.js';
import { DIALECT_OPTIONS, RFC_4180, SPARK_DIALECT, statedDialect, type Dialect } from './dialect.js';
import { fieldPrinter } from './field.js';
import { byteOf } from './record.js';

const CSV_WRITING = {
  format: 'CSV',
  known: `${WRITING_OPTIONS} ${DIALECT_OPTIONS} header nullValue emptyValue quoteAll escapeQuotes escapeFormulas multiLine inferSchema`,
  missing: 'charToEscapeQuoteEscaping',
};

const FORMULA_WARNING =
  'Some values begin with =, +, - or @, and a spreadsheet would run them as formulas. ' +
  'To write them as text, set the option escapeFormulas.';

function writingDialect({ options, defaults }: Encoding): Dialect {
  const stated = statedDialect(options);
  if (/[^\0-\x7f]/.test(`${stated.quote}${stated.escape}`)) throw notImplemented('writing a quote that is not ASCII');
  if (defaults === 'spark') return { ...SPARK_DIALECT, trimStart: true, trimEnd: true, ...stated };
  return { ...RFC_4180, escape: stated.quote ?? '"', ...stated };
}

function columnPrinter(type: DataType, encoding: Encoding, task: Task): ColumnPrinter {
  const { options, defaults } = encoding;
  const { scratch } = task;
  const { separator, quote, escape, trimStart, trimEnd } = writingDialect(encoding);
  const printing = readPrinting(encoding, task.settings);
  const printers = { kernel: kernelFor(type, printing), print: fieldPrinter(type, printing) };
  const quoteAll = flagOption(options, 'quoteAll') ?? false;
  const escapeFormulas = flagOption(options, 'escapeFormulas');
  const isText = type.kind === 'string' || type.kind === 'binary';
  const mayNeedQuotes = isText || !printers.kernel || quoteAll || /[\w.:+ -]/.test(separator + quote);
  const emptyValue = task.arena.allocate(CELL_BYTES);
  writeCell(emptyValue, 0, options.get('emptyvalue') ?? quote + quote, task.arena);

  return (vector) => {
    const { length } = vector;
    const cells = printedCells(vector, printers, scratch);
    const room = (): number => scratch.allocate(2 * kernels.cellBytes(cells, length) + 2 * length);
    if (isText && (trimStart || trimEnd)) kernels.trimCells(cells, length, trimStart, trimEnd);
    if (isText && escapeFormulas !== false && kernels.countFormulas(cells, length) > 0) {
      if (escapeFormulas) kernels.neutralizeFormulas(cells, length, room());
      else task.warn(FORMULA_WARNING);
    }
    if (!mayNeedQuotes) return cells;
    if (quote !== '') {
      const [first] = Buffer.from(separator);
      kernels.quoteCsvCells(
        cells,
        length,
        first,
        byteOf(quote),
        byteOf(escape || quote),
        quoteAll,
        defaults === 'tsql',
        room(),
      );
    }
    kernels.replaceEmptyCells(cells, length, cellStart(emptyValue, 0), cellLength(emptyValue, 0));
    return cells;
  };
}

function createEncoder(encoding: Encoding, task: Task): Encoder {
  const { options, fields } = encoding;
  const { separator, quote } = writingDialect(encoding);
  const columns = fields.map(({ type }) => ({ prefix: '', print: columnPrinter(type, encoding, task) }));
  const nullValue = options.get('nullvalue') ?? '';
  const isQuoted = encoding.defaults === 'spark' && flagOption(options, 'quoteAll');
  const nullText = isQuoted ? quote + nullValue + quote : nullValue;
  return lineEncoder(columns, { open: '', separator, close: lineEndOption(options), nullText }, task);
}

/** One row as a line, with its line end. */
export function csvLine(encoding: Encoding, values: readonly Value[], task: Task): string {
  const columns = encoding.fields.map(({ type }, i) => vectorOf(type, [values[i]], task.scratch));
  return Buffer.from(createEncoder(encoding, task).write({ length: 1, columns })[0].bytes).toString();
}

export const csvWriter: Writer = {
  createEncoder,
  createFramer(encoding, settings) {
    const { options, defaults, fields } = encoding;
    checkWritingOptions(encoding, CSV_WRITING);
    if (flagOption(options, 'escapeQuotes') === false) throw notImplemented('the CSV option escapeQuotes = false');
    const nested = defaults === 'spark' && fields.find(({ type }) => isNested(type));
    if (nested) {
      throw new TsqlError('UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE', {
        message: `CSV cannot hold the column ${quoteName(nested.name)}, which is ${formatType(nested.type)}.`,
        hint: 'Convert it with to_json.',
      });
    }
    const header = withLocalTask(settings, (task) => {
      createEncoder(encoding, task);
      const names = fields.map(({ name }) => name);
      return csvLine({ ...encoding, fields: names.map((name) => ({ name, type: STRING })) }, names, task);
    });
    return textFramer(encoding, { start: (flagOption(options, 'header') ?? defaults === 'tsql') ? header : '' });
  },
};
