/** The line on standard error that shows how far long work has come. There is one, as there is one terminal. */
import { fstatSync } from 'node:fs';
import type { Progress } from '../../planner/physical/report.js';
import { paint } from './colour.js';
import { escapeControls } from './printable.js';

const QUIET_MS = 1000;
const BAR_WIDTH = 20;
/** Text that is too long is cut off by the terminal, so that the line stays one line. */
const [WRAP_OFF, WRAP_ON] = ['\x1b[?7l', '\x1b[?7h'];
const ERASE_LINE = '\r\x1b[K';

/** When the work began. Undefined while there must be no line. */
let startedAt: number | undefined;
let isShown = false;

/** Gives what `onProgress` should be: nothing, unless standard error is a terminal. */
export function progressListener(): ((progress: Progress) => void) | undefined {
  if (!process.stderr.isTTY || process.env.TERM === 'dumb') return undefined;
  process.once('exit', eraseProgress);
  startProgress();
  return draw;
}

export function startProgress(): void {
  startedAt = performance.now();
}

/** Makes room for a message. The line comes back below it. */
export function eraseProgress(): void {
  if (isShown) process.stderr.write(ERASE_LINE);
  isShown = false;
}

/** Results that do not go to a file may reach the same screen, through a pager too, and then it is theirs. */
export function yieldToResults(): void {
  if (startedAt === undefined || fstatSync(process.stdout.fd).isFile()) return;
  eraseProgress();
  startedAt = undefined;
}

function draw({ stage, tables, fraction }: Progress): void {
  const elapsed = startedAt === undefined ? 0 : performance.now() - startedAt;
  if (elapsed < QUIET_MS) return;
  const filled = Math.floor(fraction * BAR_WIDTH);
  const bar = paint('cyan', '█'.repeat(filled)) + paint('dim', '░'.repeat(BAR_WIDTH - filled));
  const percent = `${Math.floor(fraction * 100)}%`.padStart(4);
  const details = [`${(elapsed / 1000).toFixed(1)} s`, escapeControls(tables.join(', '))].join('  ');
  process.stderr.write(`${ERASE_LINE}${WRAP_OFF}Stage ${stage} ${bar} ${percent}  ${paint('dim', details)}${WRAP_ON}`);
  isShown = true;
}
