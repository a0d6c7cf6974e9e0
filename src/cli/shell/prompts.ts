/** Where the shell's entries come from: an editor on a terminal, or else plain lines. */
import { createInterface } from 'node:readline';
import type { Session } from '../../session.js';
import { paint } from '../colour.js';
import { complete } from './complete.js';
import { readEntry } from './editor.js';
import { isBlank, isFinished } from './entry.js';
import { History } from './history.js';
import { Keyboard } from './keyboard.js';
import { Screen } from './screen.js';

export interface Entry {
  readonly text: string;
  /** Aborted by Ctrl-C, until the next entry is asked for. */
  readonly signal: AbortSignal;
}

const GREETING = 'End a statement with a semicolon. Tab completes, .help helps, and Ctrl-D leaves.';

export function entriesOfUser(session: Session): AsyncIterable<Entry> {
  if (!process.stdin.isTTY) return plainEntries();
  // A listener in place of the one that ends the process.
  process.removeAllListeners('SIGINT');
  process.stderr.write(`${paint('dim', GREETING)}\n`);
  return process.stderr.isTTY && process.env.TERM !== 'dumb' ? editedEntries(session) : plainEntries();
}

async function* editedEntries(session: Session): AsyncIterable<Entry> {
  const keyboard = new Keyboard(process.stdin, process.stderr);
  const [screen, history] = [new Screen(process.stderr), new History()];
  process.on('SIGINT', () => keyboard.interrupt());
  try {
    for (;;) {
      keyboard.onInterrupt = undefined;
      const text = await readEntry({
        keyboard,
        screen,
        history: history.entries,
        complete: (it) => complete(it, session),
      });
      if (text === undefined) return;
      history.add(text);
      const controller = new AbortController();
      keyboard.onInterrupt = () => controller.abort();
      // Ctrl-C may have come right behind the Enter.
      if (keyboard.hasInterruptWaiting) keyboard.interrupt();
      yield { text, signal: controller.signal };
    }
  } finally {
    keyboard.close();
  }
}

/** From a pipe, or from a terminal that cannot move its cursor. */
async function* plainEntries(): AsyncIterable<Entry> {
  const { stdin, stderr } = process;
  let [text, controller] = ['', new AbortController()];
  const prompt = (): unknown => stdin.isTTY && stderr.write(text === '' ? 'tsql> ' : '   -> ');
  process.on('SIGINT', () => {
    text = '';
    controller.abort();
  });
  prompt();
  try {
    for await (const line of createInterface({ input: stdin, crlfDelay: Infinity })) {
      text += `${line}\n`;
      controller = new AbortController();
      // Only these lines can end an entry, and looking at every line of a long one would take quadratic time.
      const mayEnd = line.includes(';') || text.length === line.length + 1;
      if (mayEnd && (isFinished(text) || isBlank(text))) {
        yield { text, signal: controller.signal };
        text = '';
      }
      prompt();
    }
    yield { text, signal: controller.signal };
  } finally {
    stdin.destroy();
  }
}
