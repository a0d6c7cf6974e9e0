/** Writing CSV and TSV. */
import { notImplemented, quoteName, TsqlError } from '../../../planner/errors.js';
import { formatType, isNested, STRING, type Value } from '../../../planner/types.js';
import { kernels, type Address } from '../../memory/heap.js';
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

/** Changes a column's cells in place. */
type CellStep = (cells: Address, length: number) => void;

/** Enough for every cell to be quoted, with every byte escaped. */
function roomFor(cells: Address, length: number, { scratch }: Task): Address {
  return scratch.allocate(2 * (kernels.cellBytes(cells, length) + length));
}

function formulaStep({ options }: Encoding, task: Task): CellStep {
  const escapeFormulas = flagOption(options, 'escapeFormulas');
  return (cells, length) => {
    if (escapeFormulas === false || kernels.countFormulas(cells, length) === 0) return;
    if (escapeFormulas) kernels.neutralizeFormulas(cells, length, roomFor(cells, length, task));
    else task.warn(FORMULA_WARNING);
  };
}

function quotingStep(encoding: Encoding, position: number, task: Task): CellStep {
  const { options, defaults } = encoding;
  const dialect = writingDialect(encoding);
  const [separator] = Buffer.from(dialect.separator);
  const [quote, escape] = [dialect.quote, dialect.escape || dialect.quote].map(byteOf);
  const trigger = flagOption(options, 'escapeQuotes') === false ? separator : quote;
  const comment = byteOf(position > 0 ? '' : dialect.comment || (defaults === 'spark' ? '#' : ''));
  const all = flagOption(options, 'quoteAll') ?? false;
  const padded = defaults === 'tsql';
  const empty = task.arena.allocate(CELL_BYTES);
  writeCell(empty, 0, options.get('emptyvalue') ?? dialect.quote.repeat(2), task.arena);
  return (cells, length) => {
    const room = roomFor(cells, length, task);
    if (quote >= 0) kernels.quoteCsvCells(cells, length, separator, quote, escape, trigger, comment, all, padded, room);
    kernels.replaceEmptyCells(cells, length, cellStart(empty, 0), cellLength(empty, 0));
  };
}

function columnPrinter(encoding: Encoding, position: number, task: Task): ColumnPrinter {
  const { type } = encoding.fields[position];
  const { separator, quote, trimStart, trimEnd } = writingDialect(encoding);
  const printing = readPrinting(encoding, task.settings);
  const printers = { kernel: kernelFor(type, printing), print: fieldPrinter(type, printing) };
  const isText = type.kind === 'string' || type.kind === 'binary';
  const steps: CellStep[] = [];
  if (isText && (trimStart || trimEnd))
    steps.push((cells, length) => kernels.trimCells(cells, length, trimStart, trimEnd));
  if (isText) steps.push(formulaStep(encoding, task));
  // What kernels print of numbers and dates needs no quotes, unless the punctuation is very unusual.
  if (isText || !printers.kernel || flagOption(encoding.options, 'quoteAll') || /[\w.:+ -]/.test(separator + quote))
    steps.push(quotingStep(encoding, position, task));
  return (vector) => {
    const cells = printedCells(vector, printers, task.scratch);
    for (const step of steps) step(cells, vector.length);
    return cells;
  };
}

function createEncoder(encoding: Encoding, task: Task): Encoder {
  const { options, fields } = encoding;
  const { separator, quote } = writingDialect(encoding);
  const columns = fields.map((_, position) => ({ prefix: '', print: columnPrinter(encoding, position, task) }));
  const nullValue = options.get('nullvalue') ?? '';
  const isQuoted = encoding.defaults === 'spark' && flagOption(options, 'quoteAll');
  const nullText = isQuoted ? quote + nullValue + quote : nullValue;
  return lineEncoder(columns, { open: '', separator, close: lineEndOption(options), nullText }, task);
}

/** One row as a line, with its line end. */
function csvLine(encoding: Encoding, values: readonly Value[], task: Task): string {
  const columns = encoding.fields.map(({ type }, i) => vectorOf(type, [values[i]], task.scratch));
  return Buffer.from(createEncoder(encoding, task).write({ length: 1, columns })[0].bytes).toString();
}

export const csvWriter: Writer = {
  createEncoder,
  createFramer(encoding, settings) {
    const { options, defaults, fields } = encoding;
    checkWritingOptions(encoding, CSV_WRITING);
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
