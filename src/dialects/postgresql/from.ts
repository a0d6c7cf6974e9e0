/** FROM: the outline of each chain of joins goes to the package, and its tree is translated. */
import { notImplemented, TsqlError } from '../../../planner/errors.js';
import type { Expression, Join, JoinType, Relation } from '../../../planner/sql/syntax.js';
import { readExpression } from './expressions.js';
import { Outline, type Parsed } from './outline.js';
import { type Phrase, unexpectedAt } from './phrase.js';
import { isImplicitlyLateral, readTable } from './tables.js';

/** A table, with what the package would misread before it: it takes NATURAL for an alias. */
interface Side {
  readonly relation: Relation;
  readonly lateral: boolean;
  readonly unconditional?: 'NATURAL' | 'CROSS';
}

type Piece = { readonly side?: Side; readonly on?: Expression; readonly using?: readonly string[] };

const JOIN_WORDS = ['INNER', 'LEFT', 'RIGHT', 'FULL', 'OUTER'];
const JOIN_TYPES: ReadonlyMap<unknown, JoinType> = new Map([
  ['INNER JOIN', 'inner'],
  ['LEFT JOIN', 'left'],
  ['RIGHT JOIN', 'right'],
  ['FULL JOIN', 'full'],
]);

/** A comma binds more loosely than JOIN. */
export function readFrom(phrase: Phrase): Relation {
  const [first, ...others] = phrase.list(readJoins);
  return others.reduce<Relation>(
    (left, { relation: right, lateral }) => ({ kind: 'join', type: 'cross', left, right, lateral, span: right.span }),
    first.relation,
  );
}

export function readJoins(phrase: Phrase): Side {
  const outline = new Outline<Piece>('SELECT * FROM', phrase.here);
  const start = phrase.here;
  const first = readSide(phrase);
  if (!startsJoin(phrase)) return first;
  outline.write(outline.hide({ side: first }, start), start);
  while (startsJoin(phrase)) writeJoin(phrase, outline);
  return { ...first, relation: outline.parse(phrase.here, (statement) => translate(statement, outline)) };
}

function readSide(phrase: Phrase): Side {
  const lateral = phrase.take('LATERAL') || isImplicitlyLateral(phrase);
  return { lateral, relation: readTable(phrase) };
}

function startsJoin(phrase: Phrase): boolean {
  return ['JOIN', 'NATURAL', 'CROSS', ...JOIN_WORDS].some((key) => phrase.at(key));
}

function writeJoin(phrase: Phrase, outline: Outline<Piece>): void {
  const unconditional = phrase.takeOneOf('NATURAL', 'CROSS');
  while (unconditional !== 'CROSS' && JOIN_WORDS.some((key) => phrase.at(key))) {
    const { key, span } = phrase.next();
    outline.write(key, span);
  }
  refuseSparkJoin(phrase);
  phrase.expect('JOIN');
  const span = phrase.here;
  outline.write(`JOIN ${outline.hide({ side: { ...readSide(phrase), unconditional } }, span)}`, span);
  if (unconditional) return;
  if (phrase.take('ON')) return outline.write(`ON ${outline.hide({ on: readExpression(phrase) }, span)}`, span);
  if (startsJoin(phrase)) throw notImplemented('a join inside another without brackets', phrase.here);
  if (!phrase.take('USING')) throw phrase.unexpected('ON or USING');
  const using = phrase.bracketedList((names) => names.name());
  outline.write(`USING (${outline.hide({ using }, span)})`, span);
  if (phrase.at('AS')) throw notImplemented('an alias of USING', phrase.here);
}

/** PostgreSQL would take ANTI for an alias and join the tables, which nobody who writes it means. */
export function refuseSparkJoin(phrase: Phrase): void {
  const word = ['SEMI', 'ANTI', 'ASOF'].find((key) => phrase.at(`${key} JOIN`));
  if (!word) return;
  throw new TsqlError('NOT_IMPLEMENTED', {
    message: `PostgreSQL has no ${word} JOIN.`,
    hint: 'Use EXISTS or NOT EXISTS, or the Spark dialect.',
    span: phrase.here,
  });
}

function translate(statement: Parsed, outline: Outline<Piece>): Relation {
  const [first, ...others] = outline.only(statement, 'type', 'columns', 'from').from as Parsed[];
  const sideOf = (node: Parsed): Side => {
    if (node.as) outline.reveal(node.as);
    return outline.reveal(node.table).side as Side;
  };
  return others.reduce((left, node): Join => {
    const { relation: right, lateral, unconditional } = sideOf(node);
    const { join, on, using } = outline.only(node, 'table', 'join', 'on', 'using');
    const type = unconditional === 'CROSS' ? 'cross' : JOIN_TYPES.get(join);
    if (!type) throw right.span ? unexpectedAt(right.span) : notImplemented(String(join));
    return {
      kind: 'join',
      type,
      left,
      right,
      // A function on the right of these cannot read the left.
      lateral: lateral && type !== 'right' && type !== 'full',
      natural: unconditional === 'NATURAL',
      on: on ? outline.revealColumn(on as Parsed).on : undefined,
      using: using ? outline.reveal((using as Parsed[])[0].value).using : undefined,
      span: right.span,
    };
  }, sideOf(first).relation);
}
