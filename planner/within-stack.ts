import { limitExceeded } from './errors.js';

/** The parser limits nesting in one text, but views and CTEs stack texts on each other. */
export function withinStack<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof RangeError) || !error.message.includes('call stack')) throw error;
    throw limitExceeded({ message: 'The query is nested too deeply.', hint: 'Store a part of it in a table.' });
  }
}
