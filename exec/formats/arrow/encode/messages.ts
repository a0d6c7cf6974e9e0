/** The messages of an IPC stream, and the footer that makes a file of them. */
import type { Field } from '../../../../planner/types.js';
import type { Arena } from '../../../memory/arena.js';
import { bytesAt } from '../../../memory/heap.js';
import type { Batch } from '../../../vector/vector.js';
import { CONTINUATION, FILE_MAGIC, MessageKind } from '../model.js';
import { Body } from './body.js';
import { records, serialize, table, type Referent } from './flatbuffer.js';
import { schemaTable } from './schema.js';

const VERSION_5 = 4;
/** The continuation mark and the length of the metadata. */
const PREFIX_BYTES = 8;

export interface EncodedMessage {
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly bodyStart: number;
}

/** Where a record batch is in a file. */
export type Block = readonly [position: number, metadataBytes: number, bodyBytes: number];

/** The body is left as zeros. */
function envelope(metadata: Uint8Array, bodyBytes: number): EncodedMessage {
  const bodyStart = PREFIX_BYTES + metadata.length;
  const bytes = new Uint8Array(bodyStart + bodyBytes);
  new Uint32Array(bytes.buffer, 0, 2).set([CONTINUATION, metadata.length]);
  bytes.set(metadata, PREFIX_BYTES);
  return { bytes, bodyStart };
}

function message(kind: number, header: Referent, bodyBytes: number): EncodedMessage {
  return envelope(serialize(table([VERSION_5, kind, header, bodyBytes])), bodyBytes);
}

export function schemaMessage(fields: readonly Field[]): Uint8Array {
  return message(MessageKind.schema, schemaTable(fields), 0).bytes;
}

export function recordBatchMessage(batch: Batch, scratch: Arena): EncodedMessage {
  const mark = scratch.mark();
  const body = new Body(scratch);
  for (const column of batch.columns) body.add(column);
  let bodyBytes = 0;
  const places = body.buffers.map(({ length }) => {
    const offset = bodyBytes;
    bodyBytes += Math.ceil(length / 8) * 8;
    return [offset, length];
  });
  const header = table([batch.length, records(body.nodes), records(places)]);
  const encoded = message(MessageKind.recordBatch, header, bodyBytes);
  body.buffers.forEach(({ address, length }, i) => {
    encoded.bytes.set(bytesAt(address, length), encoded.bodyStart + places[i][0]);
  });
  scratch.release(mark);
  return encoded;
}

export function endOfStream(): Uint8Array {
  return envelope(new Uint8Array(), 0).bytes;
}

export function fileStart(): Uint8Array {
  return Buffer.from(FILE_MAGIC.padEnd(8, '\0'));
}

export function fileEnd(fields: readonly Field[], blocks: readonly Block[]): Uint8Array[] {
  const footer = serialize(table([VERSION_5, schemaTable(fields), records([]), records(blocks)]));
  const tail = Buffer.alloc(4 + FILE_MAGIC.length);
  tail.write(FILE_MAGIC, tail.writeUInt32LE(footer.length));
  return [footer, tail];
}
