/** Finds the schema and the record batches of an IPC file or stream, without reading their bodies. */
import { closeSync, openSync, readSync } from 'node:fs';
import { limitExceeded, notImplemented } from '../../../../planner/errors.js';
import { damaged } from '../../codecs/damage.js';
import type { InputFile } from '../../format.js';
import { CONTINUATION, FILE_MAGIC, MessageKind, TypeId, type ArrowArray, type ArrowField } from '../model.js';
import { FlatTable } from './flatbuffer.js';
import { readSchema } from './schema.js';
import { sqlFieldOf } from './sql-type.js';

/** Where a buffer is in the file. */
export interface StoredBuffer {
  readonly start: number;
  readonly length: number;
  readonly codec?: 'lz4' | 'zstd';
}

export type StoredArray = ArrowArray<StoredBuffer>;

export interface StoredBatch {
  readonly rows: number;
  readonly columns: readonly StoredArray[];
}

export interface ArrowContents {
  readonly fields: readonly ArrowField[];
  readonly batches: readonly StoredBatch[];
}

interface Message {
  readonly kind: number;
  readonly header: FlatTable | undefined;
  readonly bodyStart: number;
  readonly end: number;
}

type ReadRange = (start: number, length: number) => Buffer;
type Dictionaries = Map<number, readonly StoredArray[]>;

const MAX_METADATA_BYTES = 2 ** 28;
const MAX_BATCH_ROWS = 2 ** 31;
/** The length of the footer, then the magic. */
const TAIL_BYTES = 4 + FILE_MAGIC.length;

export function readContents({ path, size }: InputFile): ArrowContents {
  const descriptor = openSync(path, 'r');
  function read(start: number, length: number): Buffer {
    if (start < 0 || start + length > size) throw damaged('it ends too soon');
    if (length > MAX_METADATA_BYTES) {
      throw limitExceeded({ message: `The file's metadata is larger than ${MAX_METADATA_BYTES / 2 ** 20} MB.` });
    }
    const range = Buffer.alloc(length);
    readSync(descriptor, range, 0, length, start);
    return range;
  }
  try {
    const start = read(0, FILE_MAGIC.length).toString('latin1');
    if (start.startsWith('FEA1')) throw notImplemented('version 1 of Feather');
    const { fields, messages } = start === FILE_MAGIC ? indexedMessages(read, size) : streamedMessages(read, size);
    // A type that cannot be read is refused before its buffers are counted.
    fields.forEach(sqlFieldOf);
    if (messages.some(({ end }) => end > size)) throw damaged('it ends in the middle of a record batch');
    return { fields, batches: batchesOf(fields, messages) };
  } finally {
    closeSync(descriptor);
  }
}

/** The same for a stream that is in memory. */
export function streamContents(stream: Buffer): ArrowContents {
  const { fields, messages } = streamedMessages((start, length) => {
    if (start + length > stream.length) throw damaged('it ends too soon');
    return stream.subarray(start, start + length);
  }, stream.length);
  if (messages.some(({ end }) => end > stream.length)) throw damaged('it ends in the middle of a record batch');
  return { fields, batches: batchesOf(fields, messages) };
}

/** Undefined at the mark that ends a stream. */
function messageAt(read: ReadRange, position: number): Message | undefined {
  // Before version 0.15 a message began with its length.
  const lengthAt = read(position, 4).readUInt32LE() === CONTINUATION ? position + 4 : position;
  const length = read(lengthAt, 4).readUInt32LE();
  if (length === 0) return undefined;
  const message = FlatTable.root(read(lengthAt + 4, length));
  const bodyStart = lengthAt + 4 + length;
  const end = bodyStart + Math.max(0, message.integer(3, 8));
  return { kind: message.integer(1, 1), header: message.table(2), bodyStart, end };
}

function streamedMessages(read: ReadRange, size: number): { fields: ArrowField[]; messages: Message[] } {
  const messages: Message[] = [];
  for (
    let message = messageAt(read, 0);
    message;
    message = message.end < size ? messageAt(read, message.end) : undefined
  ) {
    messages.push(message);
  }
  const schema = messages.shift();
  return { fields: readSchema(schema?.kind === MessageKind.schema ? schema.header : undefined), messages };
}

function indexedMessages(read: ReadRange, size: number): { fields: ArrowField[]; messages: Message[] } {
  const tail = read(size - TAIL_BYTES, TAIL_BYTES);
  if (tail.toString('latin1', 4) !== FILE_MAGIC) throw damaged(`it does not end in ${FILE_MAGIC}, so it was cut short`);
  const length = tail.readUInt32LE();
  const footer = FlatTable.root(read(size - TAIL_BYTES - length, length));
  const messages = [...footer.records(2, 3), ...footer.records(3, 3)].map(([position]) => {
    const message = messageAt(read, position);
    if (!message) throw damaged('its footer points at no record batch');
    return message;
  });
  return { fields: readSchema(footer.table(1)), messages };
}

function dictionaryFields(fields: readonly ArrowField[]): ArrowField[] {
  return fields.flatMap((field) => [...(field.dictionary ? [field] : []), ...dictionaryFields(field.children)]);
}

function batchesOf(fields: readonly ArrowField[], messages: readonly Message[]): StoredBatch[] {
  const encoded = new Map(dictionaryFields(fields).map((field) => [field.dictionary?.id, field]));
  const dictionaries: Dictionaries = new Map();
  const batches: StoredBatch[] = [];
  for (const message of messages) {
    const { kind, header } = message;
    if (kind === MessageKind.recordBatch) {
      batches.push(readBatch(fields, message, dictionaries));
      continue;
    }
    const id = header?.integer(0, 8) ?? 0;
    const field = encoded.get(id);
    if (kind !== MessageKind.dictionary || !header || !field) throw damaged('it has an unexpected message');
    const { columns } = readBatch(
      [{ ...field, dictionary: undefined }],
      { ...message, header: header.table(1) },
      dictionaries,
    );
    const isDelta = header.flag(2);
    dictionaries.set(id, [...((isDelta && dictionaries.get(id)) || []), ...columns]);
  }
  return batches.filter(({ rows }) => rows > 0);
}

/** How many buffers follow the validity, where that is not one. Views have more, which the batch counts. */
const BUFFER_COUNTS: Readonly<Record<number, number>> = {
  [TypeId.null]: 0,
  [TypeId.runEnds]: 0,
  [TypeId.struct]: 0,
  [TypeId.fixedList]: 0,
  [TypeId.utf8]: 2,
  [TypeId.binary]: 2,
  [TypeId.largeUtf8]: 2,
  [TypeId.largeBinary]: 2,
  [TypeId.listView]: 2,
  [TypeId.largeListView]: 2,
};

/** Hands out the batch's nodes and buffers, which are listed depth first. */
function readBatch(fields: readonly ArrowField[], message: Message, dictionaries: Dictionaries): StoredBatch {
  const { header, bodyStart, end } = message;
  if (!header) throw damaged('a record batch has no header');
  const [nodes, buffers, viewBuffers] = [header.records(1, 2), header.records(2, 2), header.records(4, 1)].map((list) =>
    list.reverse(),
  );
  const compression = header.table(3);
  const codec = compression && (compression.integer(0, 1) === 0 ? 'lz4' : 'zstd');

  function next(list: number[][]): number[] {
    const item = list.pop();
    if (!item) throw damaged('a record batch does not match the schema');
    return item;
  }

  function nextBuffer(): StoredBuffer {
    const [offset, length] = next(buffers);
    if (bodyStart + offset + length > end) throw damaged('a buffer lies outside its record batch');
    return { start: bodyStart + offset, length, codec };
  }

  function nextArray({ type: { id }, children, dictionary }: ArrowField): StoredArray {
    const [length, nulls] = next(nodes);
    if (length > MAX_BATCH_ROWS) throw limitExceeded({ message: `An array has more than ${MAX_BATCH_ROWS} rows.` });
    const bitmap = dictionary || (id !== TypeId.null && id !== TypeId.runEnds) ? nextBuffer() : undefined;
    const validity = nulls > 0 ? bitmap : undefined;
    if (dictionary) {
      return { length, validity, buffers: [nextBuffer()], children: [], dictionary: dictionaries.get(dictionary.id) };
    }
    const own: StoredBuffer[] = [];
    const count =
      id === TypeId.utf8View || id === TypeId.binaryView ? 1 + next(viewBuffers)[0] : (BUFFER_COUNTS[id] ?? 1);
    while (own.length < count) own.push(nextBuffer());
    return { length, validity, buffers: own, children: children.map(nextArray) };
  }

  const rows = header.integer(0, 8);
  const columns = fields.map(nextArray);
  if (rows > MAX_BATCH_ROWS || columns.some(({ length }) => length !== rows)) {
    throw damaged('the columns of a record batch differ in length');
  }
  return { rows, columns };
}
