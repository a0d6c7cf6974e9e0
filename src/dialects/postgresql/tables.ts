/** One source of rows in FROM, with its alias. Files are read as in Spark SQL: `'a.csv'`, `read_csv(…)`. */
import { notImplemented } from '../../../planner/errors.js';
import type { Expression, Relation, TableAlias } from '../../../planner/sql/syntax.js';
import { readExpression } from './expressions.js';
import { readJoins, refuseSparkJoin } from './from.js';
import { internal } from './nodes.js';
import { isName, type Phrase } from './phrase.js';
import { holdsQuery, readQuery } from './queries.js';

const FILE_READERS = ['read_csv', 'read_json', 'read_parquet'];

export function isImplicitlyLateral(phrase: Phrase): boolean {
  return phrase.at('UNNEST (') || phrase.at('GENERATE_SERIES (');
}

export function readTable(phrase: Phrase): Relation {
  const span = phrase.here;
  phrase.refuse('ONLY', 'ROWS FROM');
  const relation = readSource(phrase);
  phrase.refuse('TABLESAMPLE');
  return { ...relation, span: phrase.spanFrom(span) };
}

function readSource(phrase: Phrase): Relation {
  if (holdsQuery(phrase.peek()))
    return { kind: 'derived', query: phrase.bracketed(readQuery), alias: takeAlias(phrase) };
  if (phrase.peek()?.kind === 'string') return { kind: 'file', path: phrase.string(), alias: takeAlias(phrase) };
  if (phrase.at('(')) {
    const input = phrase.bracketed(readJoins).relation;
    const alias = takeAlias(phrase);
    return alias ? { kind: 'aliased', input, alias } : input;
  }
  if (phrase.peek(1)?.key === '(') return readTableFunction(phrase);
  const name = [phrase.name()];
  while (phrase.take('.')) name.push(phrase.name());
  return { kind: 'table', name, alias: takeAlias(phrase) };
}

function readTableFunction(phrase: Phrase): Relation {
  const span = phrase.here;
  const makesOneColumn = isImplicitlyLateral(phrase);
  const name = phrase.name();
  if (!makesOneColumn && !FILE_READERS.includes(name)) throw notImplemented(`PostgreSQL's function ${name}`, span);
  const args = phrase.bracketedList(readArgument);
  phrase.refuse('WITH ORDINALITY');
  const alias = takeAlias(phrase);
  if (!makesOneColumn) return { kind: 'tableFunction', name, args, alias };

  const fits = name === 'unnest' ? args.length === 1 : args.length === 2 || args.length === 3;
  if (!fits) throw notImplemented(`${name} with this many arguments`, span);
  const array = name === 'unnest' ? args[0] : { ...internal(name, ...args), span };
  const table = alias?.name ?? name;
  const columns = alias?.columns ?? [table];
  return { kind: 'tableFunction', name: 'explode', args: [array], alias: { name: table, columns } };
}

function readArgument(phrase: Phrase): Expression {
  if (phrase.peek(1)?.key !== '=>') return readExpression(phrase);
  const { value: name, span } = phrase.next();
  phrase.expect('=>');
  return { kind: 'namedArgument', name, value: readExpression(phrase), span };
}

function takeAlias(phrase: Phrase): TableAlias | undefined {
  refuseSparkJoin(phrase);
  if (!phrase.take('AS') && !isName(phrase.peek())) return undefined;
  const alias = { span: phrase.here, name: phrase.name(), columns: takeColumnNames(phrase) };
  refuseSparkJoin(phrase);
  return alias;
}

export function takeColumnNames(phrase: Phrase): string[] | undefined {
  return phrase.at('(') ? phrase.bracketedList((names) => names.name()) : undefined;
}
