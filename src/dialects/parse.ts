/** Chooses the parser for a text. PostgreSQL's is loaded only when it is asked for. */
import type { Statement } from '../../planner/sql/syntax.js';
import type { Call } from '../execution.js';
import { invalidArgument } from '../options.js';
import type { Session } from '../session.js';
import { substituteVariables } from '../variables.js';

export async function parseInDialect(
  text: string,
  { params, dialect, warn }: Call,
  { configuration, repeats }: Session,
): Promise<Statement[]> {
  if (dialect !== 'postgresql') return repeats.parse(substituteVariables(text, configuration, warn), params);
  if (params && !Array.isArray(params)) throw invalidArgument('For $1, $2 and so on, params must be an array.');
  const { parsePostgresql } = await import('./postgresql/parse.js');
  return parsePostgresql(text);
}
