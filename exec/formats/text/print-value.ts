/** From a value to its text in a file, before any quoting. */
import type { Settings } from '../../../planner/settings.js';
import type { DataType, Value } from '../../../planner/types.js';
import { compileFormatter } from '../../datetime/pattern-format.js';
import { formatOffset, offsetOf, UTC, zoneNamed } from '../../datetime/zone.js';
import { valueToText } from '../../functions/values/text.js';
import { kernels, type Address } from '../../memory/heap.js';
import { widthOf } from '../../vector/storage.js';
import type { Encoding } from '../format.js';
import type { Spelling } from './column.js';
import { readSpelling } from './options.js';
import { patternFor } from './read-value.js';

export interface Printing {
  readonly defaults: 'tsql' | 'spark';
  readonly spelling: Spelling;
  /** Whether timestamps without a pattern have a `T` and their zone's offset. */
  readonly isoTimestamps: boolean;
}

export type Printer = (value: Value) => string;

export function readPrinting(
  { options, defaults }: Pick<Encoding, 'options' | 'defaults'>,
  settings: Pick<Settings, 'timeZone' | 'conf'>,
): Printing {
  const stated = readSpelling(options, 'cast', settings);
  const spelling: Spelling = {
    ...stated,
    timestampFormat: stated.timestampFormat ?? "yyyy-MM-dd'T'HH:mm:ss.SSSXXX",
    timestampNtzFormat: stated.timestampNtzFormat ?? "yyyy-MM-dd'T'HH:mm:ss.SSS",
  };
  return { defaults, spelling: defaults === 'spark' ? spelling : stated, isoTimestamps: false };
}

export function valuePrinter(type: DataType, { defaults, spelling, isoTimestamps }: Printing): Printer {
  // Spark writes very small decimals with an exponent, as its casts do without ANSI mode.
  const asCast = valueToText(type, { ansi: defaults === 'tsql', timeZone: spelling.timeZone });
  if (type.kind !== 'date' && type.kind !== 'timestamp' && type.kind !== 'timestamp_ntz') return asCast;
  const zone = type.kind === 'timestamp' ? zoneNamed(spelling.timeZone) : UTC;
  const pattern = patternFor(type, spelling);
  if (pattern !== undefined) {
    const formatter = compileFormatter(pattern);
    return (value) => (typeof value === 'number' ? formatter.date(value) : formatter.timestamp(value as bigint, zone));
  }
  if (type.kind === 'date' || !isoTimestamps) return asCast;
  if (type.kind === 'timestamp_ntz') return (value) => asCast(value).replace(' ', 'T');
  return (value) => {
    const offset = offsetOf(value as bigint, zone);
    return asCast(value).replace(' ', 'T') + (offset === 0 ? 'Z' : formatOffset(offset));
  };
}

/** Makes cells of a flat vector's slots, with their text at `text`. It declines the values that it cannot print. */
export type PrintKernel = (data: Address, count: number, text: Address, cells: Address) => void;

/** The kernel that prints as `valuePrinter` does, if there is one. */
export function kernelFor(type: DataType, { defaults, spelling, isoTimestamps }: Printing): PrintKernel | undefined {
  switch (type.kind) {
    case 'string':
      return (data, count, _text, cells) => kernels.viewsToCells(data, count, cells);
    case 'boolean':
      return kernels.booleansToCells;
    case 'tinyint':
    case 'smallint':
    case 'int':
    case 'bigint':
    case 'decimal': {
      const scale = type.kind === 'decimal' ? type.scale : 0;
      if (scale > (defaults === 'spark' ? 6 : 18)) return undefined;
      return (...common) => kernels.decimalsToCells(...common, widthOf(type), scale);
    }
    case 'double':
      return kernels.doublesToCells;
    case 'date':
      return spelling.dateFormat === undefined ? kernels.datesToCells : undefined;
    case 'timestamp':
    case 'timestamp_ntz': {
      const isZoned = type.kind === 'timestamp';
      if (patternFor(type, spelling) !== undefined || (isZoned && zoneNamed(spelling.timeZone).fixedOffset !== 0))
        return undefined;
      return (...common) => kernels.timestampsToCells(...common, isoTimestamps, isoTimestamps && isZoned);
    }
    default:
      return undefined;
  }
}
