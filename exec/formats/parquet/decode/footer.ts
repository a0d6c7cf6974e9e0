/** Reads a file's footer. The fields of its Thrift structs are named and checked here. */
import { closeSync, openSync, readSync } from 'node:fs';
import { limitExceeded, notImplemented, TsqlError } from '../../../../planner/errors.js';
import type { InputFile } from '../../format.js';
import { isDictionaryEncoding, MAGIC, MAX_FOOTER_BYTES, PageEncoding, PageType } from '../spec.js';
import { countIn, positionsIn, ThriftScanner, type Scanned } from './thrift-scanner.js';
import { decodeStruct, type Member, type ThriftStruct } from './thrift-struct.js';

export interface Footer {
  /** The tree, depth first. */
  readonly schema: readonly SchemaElement[];
  readonly rowGroups: readonly RowGroup[];
  readonly metadata: ReadonlyMap<string, string>;
  readonly createdBy: string;
  /** Whether the writer says that its statistics follow each type's own order. */
  readonly hasColumnOrders: boolean;
}

export interface SchemaElement {
  readonly name: string;
  readonly physical?: number;
  readonly fixedLength?: number;
  readonly repetition?: number;
  readonly childCount?: number;
  readonly converted?: number;
  readonly scale?: number;
  readonly precision?: number;
  readonly logical?: Member;
}

export interface RowGroup {
  readonly rows: number;
  /** One for each leaf of the schema. Most queries read few of them, so each is decoded when it is asked for. */
  chunk(leaf: number): ColumnChunk;
}

/** Where a leaf's pages are, in one row group. */
export interface ChunkPlace {
  readonly start: number;
  readonly end: number;
  readonly codec: number;
}

export interface ColumnChunk {
  readonly place: ChunkPlace;
  readonly values: number;
  readonly plainBytes: number;
  /** The total length of the byte arrays, where the writer recorded it. */
  readonly contentBytes?: number;
  readonly isAllDictionary: boolean;
  readonly statistics?: ChunkStatistics;
}

export interface ChunkStatistics {
  readonly nulls?: number;
  readonly distinct?: number;
  readonly min?: Uint8Array;
  readonly max?: Uint8Array;
  /** From the deprecated fields, which compare everything as signed. */
  readonly signedMin?: Uint8Array;
  readonly signedMax?: Uint8Array;
}

/** Early versions of parquet-mr left the header of the dictionary page out of a chunk's size. */
const UNCOUNTED_HEADER_BYTES = 100;
const TAIL_BYTES = 8;

export function badFooter(fault: string): TsqlError {
  return new TsqlError('FAILED_READ_FILE.CANNOT_READ_FILE_FOOTER', {
    message: `The file is not whole, valid Parquet: ${fault}.`,
  });
}

function required<T>(value: T | undefined, what: string): T {
  if (value === undefined) throw badFooter(`its footer lacks ${what}`);
  return value;
}

function readRange(path: string, start: number, length: number): Buffer {
  const descriptor = openSync(path, 'r');
  try {
    const range = Buffer.alloc(length);
    readSync(descriptor, range, 0, length, start);
    return range;
  } finally {
    closeSync(descriptor);
  }
}

export function readFooterBytes({ path, size }: InputFile): Buffer {
  if (size < MAGIC.length + TAIL_BYTES) throw badFooter(`it has only ${size} bytes`);
  const tail = readRange(path, size - TAIL_BYTES, TAIL_BYTES);
  const magic = tail.toString('latin1', 4);
  if (magic === 'PARE') throw notImplemented('encrypted Parquet files');
  if (magic !== MAGIC) throw badFooter(`it does not end in ${MAGIC}, so it may have been cut short`);
  const length = tail.readUInt32LE();
  if (length > size - MAGIC.length - TAIL_BYTES) throw badFooter('its footer is longer than the file');
  if (length > MAX_FOOTER_BYTES) {
    throw limitExceeded({ message: `The file's footer is larger than ${MAX_FOOTER_BYTES / 2 ** 20} MB.` });
  }
  return readRange(path, size - TAIL_BYTES - length, length);
}

export function decodeFooter(encoded: Buffer, fileSize: number): Footer {
  const view = new DataView(encoded.buffer, encoded.byteOffset, encoded.length);
  const dataEnd = fileSize - TAIL_BYTES - encoded.length;

  function scanAt(position: number): Scanned {
    const scanner = new ThriftScanner(encoded, encoded.length, position);
    const fields = scanner.struct();
    if (scanner.position > encoded.length) throw badFooter('its footer is incomplete');
    return fields;
  }

  const footer = scanAt(0);
  const structsIn = (id: number): ThriftStruct[] => positionsIn(footer, id).map((at) => decodeStruct(view, at));
  return {
    schema: structsIn(2).map(schemaElement),
    rowGroups: positionsIn(footer, 4)
      .map((at) => rowGroup(scanAt(at), view, dataEnd))
      .filter(({ rows }) => rows > 0),
    metadata: new Map(structsIn(5).map((pair) => [pair.text(1) ?? '', pair.text(2) ?? ''])),
    createdBy: String(footer[6] ?? ''),
    hasColumnOrders: positionsIn(footer, 7).length > 0,
  };
}

function schemaElement(element: ThriftStruct): SchemaElement {
  return {
    physical: element.count(1),
    fixedLength: element.count(2),
    repetition: element.count(3),
    name: required(element.text(4), "a column's name"),
    childCount: element.count(5),
    converted: element.count(6),
    scale: element.count(7),
    precision: element.count(8),
    logical: element.member(10),
  };
}

function rowGroup(group: Scanned, footer: DataView, dataEnd: number): RowGroup {
  const positions = positionsIn(group, 1);
  const decoded: ColumnChunk[] = [];
  const structOf = (leaf: number): ThriftStruct => decodeStruct(footer, required(positions[leaf], 'a column chunk'));
  return { rows: countIn(group, 3), chunk: (leaf) => (decoded[leaf] ??= columnChunk(structOf(leaf), dataEnd)) };
}

function columnChunk(outer: ThriftStruct, dataEnd: number): ColumnChunk {
  if (outer.struct(8)) throw notImplemented('encrypted Parquet columns');
  if (outer.text(1)) throw notImplemented('Parquet files whose columns lie in other files');
  const chunk = required(outer.struct(3), "a column's metadata");
  const firstDataPage = required(chunk.count(9), "a column's position");
  const start = Math.min(chunk.count(11) || Infinity, firstDataPage || Infinity);
  const end = start + required(chunk.count(7), "a column's size");
  if (end > dataEnd) throw badFooter('a column runs past the end of the data');
  const statistics = chunk.struct(12);
  return {
    place: { start, end: Math.min(end + UNCOUNTED_HEADER_BYTES, dataEnd), codec: required(chunk.count(4), 'a codec') },
    values: chunk.count(5) ?? 0,
    plainBytes: chunk.count(6) ?? 0,
    contentBytes: chunk.struct(16)?.count(1),
    isAllDictionary: isAllDictionary(chunk),
    statistics: statistics && {
      signedMax: statistics.binary(1),
      signedMin: statistics.binary(2),
      nulls: statistics.count(3),
      distinct: statistics.count(4),
      max: statistics.binary(5),
      min: statistics.binary(6),
    },
  };
}

function isAllDictionary(chunk: ThriftStruct): boolean {
  const dataPages = chunk.structs(13).filter((pages) => pages.count(1) !== PageType.dictionary);
  if (dataPages.length > 0) return dataPages.every((pages) => isDictionaryEncoding(pages.count(2) ?? -1));
  const encodings = chunk.list(2).map(Number);
  return encodings.some(isDictionaryEncoding) && !encodings.includes(PageEncoding.plain);
}
