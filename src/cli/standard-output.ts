/** Writes to standard output, no faster than it is read. */
import { systemCode, writeError } from '../../exec/file-errors.js';
import { exit } from './exit.js';
import { yieldToResults } from './progress-line.js';

/** A reader that has gone, as `head` does, wants no more: the run ends quietly. */
export function print(chunk: string | Uint8Array): Promise<void> {
  const { stdout } = process;
  yieldToResults();
  // The write's own callback hears of any error.
  if (stdout.listenerCount('error') === 0) stdout.on('error', () => {});
  return new Promise((resolve, reject) => {
    stdout.write(chunk, (error) => {
      if (!error) resolve();
      else if (['EPIPE', 'ECONNRESET'].includes(systemCode(error) ?? '')) exit(0);
      else reject(writeError('standard output', error) as Error);
    });
  });
}

/** Infinity for a pipe or a file. */
export function terminalWidth(): number {
  return process.stdout.columns || Infinity;
}
