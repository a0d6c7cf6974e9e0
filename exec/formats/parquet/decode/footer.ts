/** Reads a file's footer. hyparquet decodes the Thrift; its fields are named and checked here. */
import { closeSync, openSync, readSync } from 'node:fs';
import { deserializeTCompactProtocol } from 'hyparquet/src/thrift.js';
import { limitExceeded, notImplemented, TsqlError } from '../../../../planner/errors.js';
import type { InputFile } from '../../format.js';
import { isDictionaryEncoding, MAGIC, MAX_FOOTER_BYTES, PageEncoding, PageType } from '../spec.js';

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
  /** One for each leaf of the schema. Most queries read few of them, so each is checked when it is asked for. */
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

/** The one field that is set in a Thrift union. */
export interface Member {
  readonly id: number;
  readonly fields: ThriftStruct;
}

/** Early versions of parquet-mr left the header of the dictionary page out of a chunk's size. */
const UNCOUNTED_HEADER_BYTES = 100;
const TAIL_BYTES = 8;

export function badFooter(fault: string): TsqlError {
  return new TsqlError('FAILED_READ_FILE.CANNOT_READ_FILE_FOOTER', {
    message: `The file is not whole, valid Parquet: ${fault}.`,
  });
}

const isStruct = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;

/** A decoded struct, read by field number. A field of the wrong type counts as absent. */
export class ThriftStruct {
  constructor(private readonly fields: Record<string, unknown>) {}

  /** A number that is whole and not negative. */
  count(id: number): number | undefined {
    const value = this.get(id);
    const number = typeof value === 'bigint' ? Number(value) : value;
    return typeof number === 'number' && Number.isSafeInteger(number) && number >= 0 ? number : undefined;
  }

  isTrue(id: number): boolean {
    return this.get(id) === true;
  }

  binary(id: number): Buffer | undefined {
    const value = this.get(id);
    return value instanceof Uint8Array ? Buffer.from(value.buffer, value.byteOffset, value.length) : undefined;
  }

  text(id: number): string | undefined {
    return this.binary(id)?.toString();
  }

  struct(id: number): ThriftStruct | undefined {
    const value = this.get(id);
    return isStruct(value) ? new ThriftStruct(value) : undefined;
  }

  member(id: number): Member | undefined {
    const union = this.struct(id);
    const memberId = Number(Object.keys(union?.fields ?? {})[0]?.slice('field_'.length));
    const fields = union?.struct(memberId);
    return fields && { id: memberId, fields };
  }

  list(id: number): readonly unknown[] {
    const value = this.get(id);
    return Array.isArray(value) ? value : [];
  }

  structs(id: number): ThriftStruct[] {
    return this.list(id).map((item) => new ThriftStruct(isStruct(item) ? item : {}));
  }

  private get(id: number): unknown {
    return this.fields[`field_${id}`];
  }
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

function readFooterBytes({ path, size }: InputFile): Buffer {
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

function decodeThrift({ buffer, byteOffset, length }: Buffer): ThriftStruct {
  try {
    return new ThriftStruct(deserializeTCompactProtocol({ view: new DataView(buffer, byteOffset, length), offset: 0 }));
  } catch {
    throw badFooter('its footer cannot be decoded');
  }
}

export function readFooter(file: InputFile): Footer {
  const encoded = readFooterBytes(file);
  const footer = decodeThrift(encoded);
  const dataEnd = file.size - TAIL_BYTES - encoded.length;
  return {
    schema: footer.structs(2).map(schemaElement),
    rowGroups: footer
      .structs(4)
      .map((group) => rowGroup(group, dataEnd))
      .filter(({ rows }) => rows > 0),
    metadata: new Map(footer.structs(5).map((pair) => [pair.text(1) ?? '', pair.text(2) ?? ''])),
    createdBy: footer.text(6) ?? '',
    hasColumnOrders: footer.list(7).length > 0,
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

function rowGroup(group: ThriftStruct, dataEnd: number): RowGroup {
  const chunks = group.structs(1);
  const rows = required(group.count(3), "a row group's size");
  // Counting rows reads no page, so the count is checked against a column here.
  if (rows > (chunks[0]?.struct(3)?.count(5) ?? 0)) throw badFooter('a row group has more rows than values');
  return { rows, chunk: (leaf) => columnChunk(required(chunks[leaf], 'a column of a row group'), dataEnd) };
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
