/** Sends a statement's rows out in a file format: to a file, to a folder, or as a stream of bytes. */
import { framed, gzipped, type Chunks } from '../exec/formats/files/write/output-file.js';
import { encodingOf, isGzipped, type OutputFormat } from '../exec/formats/files/write/output-format.js';
import { dataEncoding } from '../exec/formats/files/write/partition-encoder.js';
import { writeOneFile, type Target } from '../exec/formats/files/write/write-file.js';
import { writeFolder, type FolderTarget } from '../exec/formats/files/write/write-folder.js';
import type { Encoding, Piece } from '../exec/formats/format.js';
import { withDistinctNames } from '../exec/formats/names.js';
import { loadFramer } from '../exec/formats/registry.js';
import type { Execution, Rows, Runnable } from './execution.js';

export type FileOutput = OutputFormat & Omit<Target, 'guard'>;
export type FolderOutput = Omit<FolderTarget, 'guard'>;

/** Only CSV can hold two columns of one name. */
function encodingFor(output: OutputFormat, { fields }: Pick<Runnable, 'fields'>): Encoding {
  return encodingOf(output, ['csv', 'tsv'].includes(output.format) ? fields : withDistinctNames(fields));
}

async function* bytesOf(query: Runnable, output: OutputFormat, { settings }: Execution): AsyncIterable<Uint8Array> {
  const encoding = encodingFor(output, query);
  const createFramer = await loadFramer(encoding.format);
  const chunks = framed(query.pieces(encoding), await createFramer(encoding, settings));
  yield* isGzipped(output) ? gzipped(chunks) : chunks;
}

export function streamBytes(rows: Rows, output: OutputFormat, execution: Execution): AsyncIterable<Uint8Array> {
  return execution.stream(
    rows,
    (query) => bytesOf(query, output, execution),
    (chunk) => chunk.length,
  );
}

/** Gives the number of rows that `write` has had encoded. */
function counting(rows: Rows, execution: Execution, write: (query: Runnable) => Promise<void>): Promise<number> {
  return execution.use(rows, async (query) => {
    let count = 0;
    async function* pieces(encoding: Encoding): AsyncIterable<Piece> {
      for await (const piece of query.pieces(encoding)) {
        count += piece.rows;
        yield piece;
      }
    }
    await write({ ...query, pieces });
    return count;
  });
}

export function saveFile(rows: Rows, output: FileOutput, execution: Execution): Promise<number> {
  return counting(rows, execution, (query) => saveChunks(bytesOf(query, output, execution), output, execution));
}

export function saveChunks(chunks: Chunks, { path, mode }: FileOutput, { session }: Execution): Promise<void> {
  session.remote?.refuseSingleFile(path);
  return writeOneFile({ path, mode, guard: session.guard }, chunks);
}

export function saveFolder(rows: Rows, output: FolderOutput, execution: Execution): Promise<number> {
  return execution.saveElsewhere?.(rows, output) ?? saveLocalFolder(rows, output, execution);
}

function saveLocalFolder(rows: Rows, output: FolderOutput, execution: Execution): Promise<number> {
  return counting(rows, execution, async (query) => {
    const encoding = encodingFor(output, query);
    const createFramer = await loadFramer(encoding.format);
    // Framers that are given the very same encoding share one budget for their buffers.
    const ofFiles = dataEncoding(encoding);
    const newFramer = (): ReturnType<typeof createFramer> => createFramer(ofFiles, execution.settings);
    // A framer checks the options, and a partitioned write may never need one.
    await newFramer();
    await writeFolder({ ...output, guard: execution.session.guard }, { pieces: query.pieces(encoding), newFramer });
  });
}

/** Throws if these columns cannot be written in this format, with these options. It runs nothing. */
export function checkFormat(rows: Rows, output: OutputFormat, execution: Execution): Promise<void> {
  return execution.retrying(async () => {
    const encoding = dataEncoding(encodingFor(output, { fields: (await rows()).columns }));
    isGzipped(output);
    const createFramer = await loadFramer(encoding.format);
    await createFramer(encoding, execution.settings);
  });
}
