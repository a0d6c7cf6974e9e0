/** Many queries may share one signal. They share one listener too, since Node warns of a leak beyond ten. */
import { cancelledError } from '../exec/task.js';

type Listener = (reason: unknown) => void;

const listenersOf = new WeakMap<AbortSignal, Set<Listener>>();

/** Gives a function that stops the listening. */
export function onAbort(signal: AbortSignal, listener: Listener): () => void {
  const listeners = listenersOf.get(signal) ?? startListening(signal);
  listeners.add(listener);
  return () => {
    listeners.delete(listener);
    if (listeners.size > 0 || listenersOf.get(signal) !== listeners) return;
    listenersOf.delete(signal);
    signal.removeEventListener('abort', tellAll);
  };
}

/** Stops waiting when the signal comes. The work goes on. */
export function unlessAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const cancel = (reason: unknown): void => reject(cancelledError(reason));
    if (signal.aborted) cancel(signal.reason);
    work.then(resolve, reject).finally(onAbort(signal, cancel));
  });
}

function startListening(signal: AbortSignal): Set<Listener> {
  const listeners = new Set<Listener>();
  listenersOf.set(signal, listeners);
  signal.addEventListener('abort', tellAll);
  return listeners;
}

function tellAll(this: AbortSignal): void {
  for (const listener of listenersOf.get(this) ?? []) listener(this.reason);
}
