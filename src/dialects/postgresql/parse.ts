/** From PostgreSQL's SELECT to our syntax tree. Whatever has no faithful translation is refused by name. */
import { notImplemented, TsqlError } from '../../../planner/errors.js';
import type { Statement } from '../../../planner/sql/syntax.js';
import { withinStack } from '../../../planner/within-stack.js';
import { tokenize } from './lexer.js';
import { Phrase } from './phrase.js';
import { readQuery } from './queries.js';

const OTHER_STATEMENTS =
  /^(ALTER|ANALYZE|BEGIN|CALL|COMMENT|COMMIT|COPY|CREATE|DEALLOCATE|DECLARE|DELETE|DO|DROP|EXECUTE|EXPLAIN|GRANT|INSERT|LOCK|MERGE|PREPARE|REFRESH|RESET|REVOKE|ROLLBACK|SET|SHOW|START|TRUNCATE|UPDATE|VACUUM)$/;

export function parsePostgresql(text: string): Statement[] {
  const phrase = new Phrase(tokenize(text), { text, start: text.length, end: text.length });
  const statements: Statement[] = [];
  while (!phrase.isDone) {
    if (!phrase.take(';')) statements.push(withinStack(() => phrase.until(';').whole(readStatement)));
  }
  if (statements.length === 0) throw new TsqlError('PARSE_EMPTY_STATEMENT', { message: 'There is no SQL to run.' });
  return statements;
}

function readStatement(phrase: Phrase): Statement {
  const [span, key] = [phrase.here, phrase.peek()?.key ?? ''];
  if (OTHER_STATEMENTS.test(key))
    throw notImplemented(`${key} in the PostgreSQL dialect, which has only queries`, span);
  return { kind: 'query', query: readQuery(phrase), span: phrase.spanFrom(span) };
}
