/** Writes Arrow IPC. A file is a stream between a mark and a footer that says where its record batches are. */
import type { Task } from '../../task.js';
import { CollectingEncoder } from '../codecs/collecting-encoder.js';
import { checkOptionNames } from '../codecs/options.js';
import type { Encoder, Encoding, Framer } from '../format.js';
import { endOfStream, fileEnd, fileStart, recordBatchMessage, schemaMessage, type Block } from './encode/messages.js';

const RECORD_BATCH = { rows: 2 ** 16, bytes: 2 ** 23 };

export function createEncoder({ fields }: Encoding, task: Task): Encoder {
  return new CollectingEncoder(fields, RECORD_BATCH, task, (batch) => {
    const { bytes, bodyStart } = recordBatchMessage(batch, task.scratch);
    return { bytes, rows: batch.length, note: bodyStart };
  });
}

export function createFramer({ format, fields, options }: Encoding): Framer {
  checkOptionNames(options, [], 'writing Arrow');
  const schema = schemaMessage(fields);
  if (format === 'arrow-stream')
    return { start: () => [schema], add: ({ bytes }) => [bytes], finish: () => [endOfStream()] };

  const blocks: Block[] = [];
  let position = fileStart().length + schema.length;
  return {
    start: () => [fileStart(), schema],
    add({ bytes, note }) {
      const bodyStart = note as number;
      blocks.push([position, bodyStart, bytes.length - bodyStart]);
      position += bytes.length;
      return [bytes];
    },
    finish: () => [endOfStream(), ...fileEnd(fields, blocks)],
  };
}
