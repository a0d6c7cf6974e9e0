/** Reading Spark's `text` format: a row for each line, or for the whole file. */
import { bytesAt, kernels, uint32, type Address } from '../../memory/heap.js';
import type { ReadSplit } from '../format.js';
import { CELL_BYTES, cellStart, cellText, setCell } from './cells.js';
import type { Chunk } from './chunk.js';
import { readMorsel, type TextSplit } from './scan.js';
import { windowRows, type Rows, type TextFormat } from './syntax.js';

export interface LineLayout {
  /** Undefined for any of the usual line ends. */
  readonly lineSep?: string;
  readonly wholeText: boolean;
}

export const lineFormat: TextFormat<LineLayout, string> = {
  name: 'text',
  rowFinder({ lineSep, wholeText }) {
    if (wholeText) return () => undefined;
    if (lineSep === undefined) return undefined;
    // From the start, since a separator such as `||` may overlap itself.
    return (chunk, target) => {
      let at = chunk.start;
      while (at < chunk.start + target) at = endOfLine(chunk, at, lineSep) + Buffer.byteLength(lineSep);
      return at - chunk.start;
    };
  },
  *cut({ layout: { lineSep, wholeText } }, chunk, _fields, task) {
    const most = windowRows(1, task);
    for (let at = chunk.start; at < chunk.end;) {
      const cells = task.scratch.allocate(CELL_BYTES * most);
      let length = 0;
      if (lineSep === undefined && !wholeText) {
        const consumed = task.scratch.allocate(4);
        length = kernels.cutLines(at, chunk.end - at, most, cells, consumed);
        at += uint32[consumed / 4];
      }
      for (; length < most && at < chunk.end; length++) {
        const end = wholeText || lineSep === undefined ? chunk.end : endOfLine(chunk, at, lineSep);
        setCell(cells, length, at, end - at);
        at = end + Buffer.byteLength(lineSep ?? '');
      }
      yield linesIn(cells, length);
    }
  },
  reader: () => (text) => text,
  show: (text) => text,
};

export const readText: ReadSplit<TextSplit<LineLayout>> = (split, task) => readMorsel(lineFormat, split, task);

function endOfLine(chunk: Chunk, start: Address, lineSep: string): Address {
  const length = bytesAt(start, chunk.end - start).indexOf(lineSep);
  return length < 0 ? chunk.end : start + length;
}

function linesIn(cells: Address, length: number): Rows<string> {
  return {
    length,
    faults: new Map(),
    cells: () => cells,
    raw: (_field, row) => cellText(cells, row),
    addressOf: (_field, row) => cellStart(cells, row),
    text: (row) => cellText(cells, row),
  };
}
