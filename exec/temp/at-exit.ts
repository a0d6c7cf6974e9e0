/** Removes temporary files when the process exits or is signalled. It listens only while there are any. */
import { discard } from './leftovers.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const paths = new Set<string>();

/** Removes `path` when the returned function is called, or else when the process ends. */
export function holdTemporary(path: string): () => void {
  if (paths.size === 0) listen('on');
  paths.add(path);
  return () => release(path);
}

function release(path: string): void {
  if (!paths.delete(path)) return;
  discard(path);
  if (paths.size === 0) listen('off');
}

function releaseAll(): void {
  for (const path of paths) release(path);
}

function listen(action: 'on' | 'off'): void {
  process[action]('exit', releaseAll);
  for (const signal of SIGNALS) {
    // First in line, so that a listener added with `once` is still there to be counted.
    if (action === 'on') process.prependListener(signal, onSignal);
    else process.off(signal, onSignal);
  }
}

/** An application with a listener of its own decides whether to end. Otherwise the signal takes its usual course. */
function onSignal(signal: NodeJS.Signals): void {
  if (process.listenerCount(signal) > 1) return;
  releaseAll();
  process.kill(process.pid, signal);
}
