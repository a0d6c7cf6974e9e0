/** Completes the names of files and folders inside quotes. */
import { readdirSync, statSync } from 'node:fs';
import type { Choice } from './complete.js';

interface Quoting {
  readonly quote: string;
  /** The closing quote is there already. */
  readonly isClosed: boolean;
}

/** A folder leaves the quote open, for the rest of the path. */
export function pathChoices(typed: string, { quote, isClosed }: Quoting): Choice[] {
  const folder = typed.slice(0, typed.lastIndexOf('/') + 1);
  const start = typed.slice(folder.length);
  const isOffered = (name: string): boolean => name.startsWith(start) && (start !== '' || !name.startsWith('.'));
  const names = orElse([], () => readdirSync(folder || '.'));
  return names.filter(isOffered).map((name) => {
    const isFolder = orElse(false, () => statSync(folder + name).isDirectory());
    const label = isFolder ? `${name}/` : name;
    return { label, text: quote + escaped(folder + label, quote) + (isFolder || isClosed ? '' : quote) };
  });
}

function escaped(path: string, quote: string): string {
  return quote === '`' ? path.replaceAll('`', '``') : path.replaceAll('\\', '\\\\').replaceAll(quote, `\\${quote}`);
}

/** What is missing or may not be read has nothing to offer. */
function orElse<T>(fallback: T, look: () => T): T {
  try {
    return look();
  } catch {
    return fallback;
  }
}
