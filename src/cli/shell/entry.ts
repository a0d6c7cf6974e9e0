/** Tells what has been typed: one of the shell's own commands, finished SQL, or SQL that goes on. */
import { TsqlError } from '../../../planner/errors.js';
import { tokenize, type Token } from '../../../planner/sql/lexer.js';

/** What people type when they do not know the commands yet. */
const SYNONYMS = new Map([
  ['exit', '.quit'],
  ['quit', '.quit'],
  ['.exit', '.quit'],
  ['\\q', '.quit'],
  ['help', '.help'],
  ['\\?', '.help'],
]);

/** The command and its arguments, unless the entry is SQL. */
export function commandWordsOf(entry: string): string[] | undefined {
  const text = entry.trim().replace(/;$/, '').toLowerCase();
  const command = SYNONYMS.get(text) ?? text;
  return /^[.\\]/.test(command) ? command.split(/\s+/) : undefined;
}

/** Gives undefined while a quote or a comment is open. */
export function tokensOf(sql: string): Token[] | undefined {
  try {
    return tokenize(sql).slice(0, -1);
  } catch (error) {
    if (error instanceof TsqlError && error.code !== 'LIMIT_EXCEEDED') return undefined;
    throw error;
  }
}

export function isBlank(entry: string): boolean {
  return tokensOf(entry)?.every(({ key }) => key === ';') ?? false;
}

export function isFinished(entry: string): boolean {
  if (entry.trim() === '' || commandWordsOf(entry)) return true;
  return tokensOf(entry)?.at(-1)?.key === ';';
}
