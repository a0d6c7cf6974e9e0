/** Temporary copies, for files that must be converted before they can be scanned. */
import { appendFileSync, writeFileSync } from 'node:fs';
import { writing } from '../../file-errors.js';
import { pause } from '../../pacer.js';
import type { InputFile, OpenContext } from '../format.js';
import { readBytes } from './chunk.js';

export const PIECE_BYTES = 2 ** 20;

export function* piecesOf(file: InputFile, start: number): Iterable<Buffer> {
  for (let offset = start; offset < file.size; offset += PIECE_BYTES) yield readBytes(file, offset, PIECE_BYTES);
}

/** The copy goes by the original's name in messages. */
export async function writeCopy(
  original: InputFile,
  texts: AsyncIterable<string>,
  context: OpenContext,
): Promise<InputFile> {
  const path = context.temp.newFile();
  let size = 0;
  writing(path, () => writeFileSync(path, ''));
  for await (const text of texts) {
    writing(path, () => appendFileSync(path, text));
    size += Buffer.byteLength(text);
    await pause(context.signal);
  }
  return { path, name: original.name, size };
}
