/** Writing JSON Lines, and JSON as one array. */
import type { Settings } from '../../../planner/settings.js';
import { isOn } from '../../../planner/switches.js';
import { isNumeric, type DataType } from '../../../planner/types.js';
import { kernels } from '../../memory/heap.js';
import type { Task } from '../../task.js';
import type { Encoder, Encoding } from '../format.js';
import type { Writer } from '../registry.js';
import { lineEncoder, printedCells, type ColumnPrinter } from '../text/encode.js';
import { checkWritingOptions, textFramer } from '../text/frame.js';
import { distinctNames } from '../names.js';
import { flagOption, lineEndOption, WRITING_OPTIONS } from '../text/options.js';
import { kernelFor, readPrinting, valuePrinter } from '../text/print-value.js';
import { jsonPrinter, type JsonPrinting } from './print.js';

const JSON_WRITING = {
  format: 'JSON',
  known: `${WRITING_OPTIONS} ignoreNullFields omitNulls`,
  missing: 'pretty writeNonAsciiCharacterAsCodePoint',
};

export function readJsonPrinting(
  { options, defaults }: Pick<Encoding, 'options' | 'defaults'>,
  settings: Settings,
): JsonPrinting {
  const sparkOmits = isOn(settings, 'jsonGenerator.ignoreNullFields');
  const stated = flagOption(options, 'omitNulls') ?? flagOption(options, 'ignoreNullFields');
  const printing = readPrinting({ options, defaults }, settings);
  return { ...printing, isoTimestamps: true, omitNulls: stated ?? (defaults === 'spark' && sparkOmits) };
}

function columnPrinter(type: DataType, printing: JsonPrinting, { scratch }: Task): ColumnPrinter {
  const kernel = kernelFor(type, printing);
  if (!kernel || isNumeric(type) || type.kind === 'boolean') {
    const print = jsonPrinter(type, printing);
    return (vector) => printedCells(vector, { kernel, print }, scratch);
  }
  const print = valuePrinter(type, printing);
  return (vector) => {
    const cells = printedCells(vector, { kernel, print }, scratch);
    const room = kernels.quotedJsonBytes(cells, vector.length);
    kernels.quoteJsonCells(cells, vector.length, scratch.allocate(room));
    return cells;
  };
}

function objectEncoder(encoding: Encoding, task: Task, open: string, close: string): Encoder {
  const printing = readJsonPrinting(encoding, task.settings);
  const names = distinctNames(encoding.fields.map(({ name }) => name));
  const columns = encoding.fields.map(({ type }, i) => ({
    prefix: `${JSON.stringify(names[i])}:`,
    print: columnPrinter(type, printing, task),
  }));
  return lineEncoder(columns, { open, separator: ',', close, nullText: printing.omitNulls ? undefined : 'null' }, task);
}

function checkOptions(encoding: Encoding, settings: Settings): void {
  checkWritingOptions(encoding, JSON_WRITING);
  const printing = readJsonPrinting(encoding, settings);
  for (const { type } of encoding.fields) jsonPrinter(type, printing);
}

export const jsonLinesWriter: Writer = {
  createEncoder: (encoding, task) => objectEncoder(encoding, task, '{', `}${lineEndOption(encoding.options)}`),
  createFramer(encoding, settings) {
    checkOptions(encoding, settings);
    return textFramer(encoding, {});
  },
};

/** Every row starts with a comma, which the file's first loses. */
export const jsonArrayWriter: Writer = {
  createEncoder: (encoding, task) => objectEncoder(encoding, task, ',\n{', '}'),
  createFramer(encoding, settings) {
    checkOptions(encoding, settings);
    return textFramer(encoding, { start: '[', skip: ','.length, finish: '\n]\n' });
  },
};
