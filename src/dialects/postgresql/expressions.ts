/** Expressions: their outline goes to the package, and its tree is translated. */
import { notImplemented } from '../../../planner/errors.js';
import type { Case, Expression, SortItem } from '../../../planner/sql/syntax.js';
import { namedAfter } from './column-names.js';
import type { Token } from './lexer.js';
import { readOperand } from './operands.js';
import { betweenOperator, PLAIN_OPERATORS, takeOtherOperator, takePrefixOperator } from './operators.js';
import { Outline, type Parsed } from './outline.js';
import { insideOf, type Phrase } from './phrase.js';
import { group, type Operator, type Term } from './precedence.js';

/** Joins the placeholder of an operator to its operands. The user's own `*` is hidden like such an operator. */
const GLUE = '*';

export function readExpression(phrase: Phrase): Expression {
  const outline = new Outline<Term>('SELECT', phrase.here);
  const lone = writeExpression(phrase, outline);
  const node = lone ?? outline.parse(phrase.here, (statement) => translate(itemOf(statement, outline), outline));
  if (node.kind === 'row') throw notImplemented('rows as values', node.span);
  return node;
}

export function readCase(token: Token): Expression {
  const outline = new Outline<Term>('SELECT CASE', token.span);
  const phrase = insideOf(token);
  while (!phrase.isDone) {
    const span = phrase.here;
    const keyword = phrase.takeOneOf('WHEN', 'THEN', 'ELSE');
    outline.write(`${keyword ?? ''} ${outline.hide(readExpression(phrase), span)}`, span);
  }
  outline.write('END', phrase.here);
  const node = outline.parse(phrase.here, (statement) => translateCase(itemOf(statement, outline), outline));
  return namedAfter({ ...node, span: token.span }, node.otherwise, 'case');
}

/** NULL is larger than any value, where in Spark it is smaller. */
export function readSortItem(phrase: Phrase): SortItem {
  const expression = readExpression(phrase);
  if (phrase.at('USING')) throw notImplemented('ORDER BY … USING', phrase.here);
  const descending = phrase.takeOneOf('ASC', 'DESC') === 'DESC';
  const written = phrase.takeOneOf('NULLS FIRST', 'NULLS LAST');
  const nullsFirst = written ? written === 'NULLS FIRST' : descending;
  return { expression, descending, nulls: nullsFirst ? 'first' : 'last', span: expression.span };
}

/** Writes as much as belongs to one expression. Gives it, if it is a lone operand that needs no parsing. */
function writeExpression(phrase: Phrase, outline: Outline<Term>): Expression | undefined {
  for (let isAlone = true; ; isAlone = false) {
    for (let operator; (operator = takePrefixOperator(phrase)); isAlone = false) {
      outline.write(`${outline.hide(operator, phrase.here)} ${GLUE}`, phrase.here);
    }
    const span = phrase.here;
    const operand = readOperand(phrase);
    outline.write(outline.hide(operand, span), span);
    let written;
    while ((written = writeOperator(phrase, outline)) === 'postfix') isAlone = false;
    if (!written) return isAlone ? operand : undefined;
  }
}

function writeOperator(phrase: Phrase, outline: Outline<Term>): Operator['kind'] | undefined {
  const span = phrase.here;
  const hidden = takeOtherOperator(phrase) ?? takeAwkwardOperator(phrase);
  if (hidden) {
    outline.write(`${GLUE} ${outline.hide(hidden, span)} ${hidden.kind === 'infix' ? GLUE : ''}`, span);
    return hidden.kind;
  }
  const keys = PLAIN_OPERATORS.has(phrase.peek()?.key) ? phrase.next().key : phrase.takeOneOf('BETWEEN', 'NOT BETWEEN');
  if (keys) outline.write(keys, span);
  return keys ? 'infix' : undefined;
}

/** Takes a plain operator that must be hidden after all. The package cannot chain a comparison with BETWEEN. */
function takeAwkwardOperator(phrase: Phrase): Operator | undefined {
  const operator = PLAIN_OPERATORS.get(phrase.peek()?.key);
  if (!phrase.at(GLUE) && !(operator?.level === 'comparison' && phrase.has('BETWEEN'))) return undefined;
  phrase.next();
  return operator;
}

function itemOf(statement: Parsed, outline: Outline<Term>): Parsed {
  const [item] = outline.only(statement, 'type', 'columns').columns as Parsed[];
  // The package takes the BETWEEN of `a BETWEEN` for an alias.
  if (item.as) outline.reveal(item.as);
  return outline.only(item, 'type', 'expr').expr as Parsed;
}

function translate(node: unknown, outline: Outline<Term>): Expression {
  return group(termsOf(node as Parsed, outline));
}

/** The operands and operators of a tree, in the order in which they were written. */
function termsOf(root: Parsed, outline: Outline<Term>, terms: Term[] = []): Term[] {
  const links: Parsed[] = [];
  let node = root;
  for (; node.type === 'binary_expr'; node = node.left as Parsed) {
    links.push(outline.only(node, 'type', 'operator', 'left', 'right'));
  }
  terms.push(outline.revealColumn(node));
  for (const { operator, right } of links.reverse()) {
    const plain = PLAIN_OPERATORS.get(operator);
    if (plain) {
      if (operator !== GLUE) terms.push(plain);
      termsOf(right as Parsed, outline, terms);
    } else if (operator === 'BETWEEN' || operator === 'NOT BETWEEN') {
      const [low, high] = outline.only(right, 'type', 'value').value as Parsed[];
      terms.push(betweenOperator(translate(low, outline), operator === 'NOT BETWEEN'));
      termsOf(high, outline, terms);
    } else throw notImplemented(`the operator ${String(operator)}`);
  }
  return terms;
}

function translateCase(node: Parsed, outline: Outline<Term>): Case {
  const { expr, args } = outline.only(node, 'type', 'expr', 'args');
  const parts = (args as Parsed[]).map((part) => outline.only(part, 'type', 'cond', 'result'));
  const otherwise = parts.find(({ type }) => type === 'else');
  return {
    kind: 'case',
    operand: expr ? translate(expr, outline) : undefined,
    branches: parts
      .filter(({ type }) => type === 'when')
      .map(({ cond, result }) => ({ when: translate(cond, outline), then: translate(result, outline) })),
    otherwise: otherwise && translate(otherwise.result, outline),
  };
}
