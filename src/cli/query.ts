/** `tsql query`. */
import type { Statement } from '../../planner/sql/syntax.js';
import type { Call, Execution, Rows } from '../execution.js';
import { saveChunks, saveFile, saveFolder, streamBytes } from '../output.js';
import type { Session } from '../session.js';
import type { Arguments } from './arguments.js';
import { destinationOf, isForPeople, type Destination } from './destination.js';
import { discard } from './discard.js';
import { markdownOf, tableOf } from './layouts.js';
import { escapeControlsInLines } from './printable.js';
import { callOf, openSession, readStatements } from './setup.js';
import { print, terminalWidth } from './standard-output.js';

export const TABLE_ROWS = 40;

interface Showing {
  readonly destination: Destination;
  /** For the table format. */
  readonly maxRows: number;
}

export async function query(args: Arguments): Promise<void> {
  const destination = destinationOf(args);
  const maxRows = args.count('max-rows') ?? TABLE_ROWS;
  const [session, call] = [openSession(args), callOf(args)];
  await runAndShow(session, await readStatements(args, session, call), call, { destination, maxRows });
}

export async function runAndShow(
  session: Session,
  statements: readonly Statement[],
  call: Call,
  { destination, maxRows }: Showing,
): Promise<void> {
  const room = { rows: maxRows, width: destination.kind === 'standardOutput' ? terminalWidth() : Infinity };
  await session.run(statements, call, async (rows, execution) => {
    const hasNoResult = statements.at(-1)?.kind !== 'query' && (await rows()).columns.length === 0;
    if (hasNoResult) return;
    if (!isForPeople(destination.format)) return writeData(rows, destination, execution);
    const chunks = destination.format === 'table' ? tableOf(rows, room, execution) : markdownOf(rows, execution);
    if (destination.kind !== 'standardOutput') return saveChunks(chunks, destination, execution);
    for await (const chunk of chunks) await print(chunk);
  });
}

async function writeData(rows: Rows, destination: Destination, execution: Execution): Promise<void> {
  if (destination.kind === 'file') return void (await saveFile(rows, destination, execution));
  if (destination.kind === 'folder') return void (await saveFolder(rows, destination, execution));
  const decoder = process.stdout.isTTY ? new TextDecoder() : undefined;
  for await (const chunk of streamBytes(rows, destination, execution)) {
    await print(decoder ? escapeControlsInLines(decoder.decode(chunk, { stream: true })) : chunk);
    discard(chunk);
  }
}
