/** Earlier entries, in a file that only the user can read. Each is a line of JSON, so that shells can share the file. */
import { appendFileSync, chmodSync, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { reportWarning } from '../report.js';

const KEPT_ENTRIES = 1000;
const PRIVATE = 0o600;

export class History {
  readonly entries: string[] = [];
  /** Empty if entries are not to be saved. */
  private path = process.env.TSQL_HISTORY ?? join(homedir(), '.tsql_history');

  constructor() {
    this.withFile((path) => {
      if (!existsSync(path) || !statSync(path).isFile()) return;
      const lines = readFileSync(path, 'utf8').split('\n');
      const saved = lines.flatMap(parseLine);
      // A file that holds something else was named by mistake.
      if (saved.length === 0 && lines.some(Boolean)) throw new Error('it is not a history of tsql');
      chmodSync(path, PRIVATE);
      this.entries.push(...saved.slice(-KEPT_ENTRIES));
      if (saved.length > 2 * KEPT_ENTRIES) writeFileSync(path, this.entries.map(lineOf).join(''));
    });
  }

  /** As in other shells, an entry that starts with a space is kept out of the file. */
  add(entry: string): void {
    const text = entry.trimEnd();
    if (text === '' || text === this.entries.at(-1)) return;
    this.entries.push(text);
    if (!text.startsWith(' ')) this.withFile((path) => appendFileSync(path, lineOf(text), { mode: PRIVATE }));
  }

  private withFile(work: (path: string) => void): void {
    try {
      if (this.path !== '') work(this.path);
    } catch (error) {
      reportWarning(`The history is not saved in ${this.path}: ${(error as Error).message}.`);
      this.path = '';
    }
  }
}

function lineOf(entry: string): string {
  return `${JSON.stringify(entry)}\n`;
}

/** A line that was cut short is skipped. */
function parseLine(line: string): string[] {
  try {
    const entry: unknown = JSON.parse(line);
    return typeof entry === 'string' ? [entry] : [];
  } catch {
    return [];
  }
}
