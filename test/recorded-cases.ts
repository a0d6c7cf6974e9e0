/** Reads files of recorded answers: a line at the margin is a case, and the indented lines under it are its answer. */
import { readFileSync } from 'node:fs';

export function readCases(file) {
  const cases = [];
  for (const line of readFileSync(file, 'utf8').split(/\r?\n/)) {
    if (line.startsWith('  ')) cases.at(-1).answer.push(line.slice(2));
    else if (line && !line.startsWith('#')) cases.push({ text: line, answer: [] });
  }
  return cases;
}

/** An error as an answer. A bare `error` was recorded where Spark has no class, and any deliberate refusal fits it. */
export function errorLine(error, expected) {
  const code = error.code?.split('.')[0] ?? 'INTERNAL_ERROR';
  if (code === 'INTERNAL_ERROR' || code === 'NOT_IMPLEMENTED') return `${code}: ${error.message}`;
  return expected === 'error' ? 'error' : `error ${code}`;
}
