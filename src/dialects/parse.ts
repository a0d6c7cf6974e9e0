/** Chooses the parser for a text. PostgreSQL's is loaded only when it is asked for. */
import type { Statement } from '../../planner/sql/syntax.js';
import { invalidArgument, type QueryOptions } from '../options.js';
import { parseWith } from '../parameters.js';

export async function parseInDialect(
  text: string,
  { dialect, params }: Pick<QueryOptions, 'dialect' | 'params'>,
): Promise<Statement[]> {
  if (dialect !== 'postgresql') return parseWith(text, params);
  if (params && !Array.isArray(params)) throw invalidArgument('For $1, $2 and so on, params must be an array.');
  const { parsePostgresql } = await import('./postgresql/parse.js');
  return parsePostgresql(text);
}
