/** Writes Arrow IPC. A file is a stream between a mark and a footer that says where its record batches are. */
import type { Task } from '../../task.js';
import { CollectingEncoder } from '../columnar/collecting-encoder.js';
import type { Encoder, Encoding, Framer } from '../format.js';
import { checkWritingOptions } from '../text/frame.js';
import { choiceOption } from '../text/options.js';
import { endOfStream, fileEnd, fileStart, recordBatchMessage, schemaMessage, type Block } from './encode/messages.js';
import { OPTION_NAMES } from './model.js';

const RECORD_BATCH = { rows: 2 ** 16, bytes: 2 ** 23 };

export function createEncoder({ fields }: Encoding, task: Task): Encoder {
  return new CollectingEncoder(fields, RECORD_BATCH, task, (batch) => {
    const { bytes, bodyStart } = recordBatchMessage(batch, task.scratch);
    return { bytes, rows: batch.length, note: bodyStart };
  });
}

export function createFramer(encoding: Encoding): Framer {
  const { format, fields, options } = encoding;
  checkWritingOptions(encoding, OPTION_NAMES);
  choiceOption(options, 'compression', ['none', 'uncompressed']);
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
