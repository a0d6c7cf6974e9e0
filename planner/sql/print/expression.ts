/** Expressions, with only the brackets that they need: a long sum must not become a deep one. */
import { INFIX, PRECEDENCE } from '../precedence.js';
import type { Case, Expression, SelectItem, SortItem, Star, Unary } from '../syntax.js';
import { printCall } from './call.js';
import { printTypedLiteral, printValue } from './literal.js';
import { printQuery } from './query.js';
import { printIdentifier, printIdentifiers, printName, printString, printWord } from './quote.js';
import { bracketed, bracketedList, joined, type Text, traced, words } from './text.js';
import { printType } from './type.js';

const LOOSEST = 0;
const TIGHTEST = PRECEDENCE.sign + 1;

export function printExpression(node: Expression): Text {
  return traced(node, printBare(node));
}

/** In brackets, unless it binds at least as tightly as `lowest`. */
function operand(node: Expression, lowest: number): Text {
  return precedenceOf(node) < lowest ? bracketed(printExpression(node)) : printExpression(node);
}

/** Where the grammar takes no AND, IN, IS and the like. */
export function printOperand(node: Expression): Text {
  return operand(node, PRECEDENCE.comparison);
}

function precedenceOf(node: Expression): number {
  switch (node.kind) {
    case 'lambda':
    case 'star':
      return LOOSEST;
    case 'and':
    case 'or':
      return PRECEDENCE[node.kind];
    case 'exists':
      return PRECEDENCE.not;
    case 'unary':
      return node.operator === 'not' ? PRECEDENCE.not : PRECEDENCE.sign;
    case 'is':
    case 'between':
    case 'inList':
    case 'inQuery':
    case 'like':
    case 'quantifiedLike':
      return PRECEDENCE.predicate;
    case 'binary':
      return INFIX[node.operator.toUpperCase()][1];
    case 'literal':
      // A sign before a number, or a point after it, would become part of it.
      return PRECEDENCE.sign;
    default:
      return TIGHTEST;
  }
}

function printBare(node: Expression): Text {
  switch (node.kind) {
    case 'literal':
      return printValue(node.value, node.type);
    case 'typedLiteral':
      return printTypedLiteral(node);
    case 'parameter':
      return typeof node.key === 'number' ? '?' : `:${printWord(node.key)}`;
    case 'reference':
      return printName(node.name);
    case 'star':
      return printStar(node);
    case 'field': {
      const input =
        node.input.kind === 'reference' ? bracketed(printExpression(node.input)) : operand(node.input, TIGHTEST);
      return [input, '.', printIdentifier(node.field)];
    }
    case 'subscript':
      return [operand(node.input, TIGHTEST), '[', printOperand(node.index), ']'];
    case 'unary':
      return printUnary(node);
    case 'binary': {
      const own = precedenceOf(node);
      return words(operand(node.left, own), node.operator.toUpperCase(), operand(node.right, own + 1));
    }
    case 'and':
    case 'or':
      return joined(
        node.operands.map((each) => operand(each, PRECEDENCE[node.kind] + 1)),
        ` ${node.kind.toUpperCase()} `,
      );
    case 'case':
      return printCase(node);
    case 'cast':
    case 'tryCast':
      return [
        node.kind === 'cast' ? 'CAST(' : 'TRY_CAST(',
        printExpression(node.input),
        ` AS ${printType(node.type)})`,
      ];
    case 'call':
      return printCall(node);
    case 'namedArgument':
      return words(printWord(node.name), '=>', printExpression(node.value));
    case 'row':
      // The two spellings give their column different names.
      return [
        node.span?.text[node.span.start] === '(' && node.items.length > 1 ? '' : 'struct',
        bracketedList(node.items, printSelectItem),
      ];
    case 'lambda': {
      const { parameters, body } = node;
      const head = parameters.length === 1 ? printIdentifier(parameters[0]) : printIdentifiers(parameters);
      return words(head, '->', printExpression(body));
    }
    case 'scalarQuery':
    case 'exists':
      return words(node.kind === 'exists' && 'EXISTS', bracketed(printQuery(node.query)));
    default:
      return words(printOperand(node.input), printPredicate(node));
  }
}

type Predicate = Extract<Expression, { kind: 'is' | 'between' | 'inList' | 'inQuery' | 'like' | 'quantifiedLike' }>;

/** What follows the value that is tested. */
function printPredicate(node: Predicate): Text {
  switch (node.kind) {
    case 'is':
      return words('IS', node.negated && 'NOT', node.test.toUpperCase());
    case 'between':
      return words('BETWEEN', printOperand(node.low), 'AND', printOperand(node.high));
    case 'inList':
      return words('IN', bracketedList(node.items, printExpression));
    case 'inQuery':
      return words('IN', bracketed(printQuery(node.query)));
    case 'like':
      return words(
        node.operator.toUpperCase(),
        printOperand(node.pattern),
        node.escape !== undefined && `ESCAPE ${printString(node.escape)}`,
      );
    case 'quantifiedLike':
      return words(
        node.negated && 'NOT',
        `${node.operator} ${node.quantifier}`.toUpperCase(),
        bracketedList(node.patterns, printExpression),
      );
  }
}

function printUnary({ operator, input }: Unary): Text {
  return operator === 'not' ? words('NOT', operand(input, PRECEDENCE.not)) : [operator, operand(input, TIGHTEST)];
}

function printStar({ qualifier, except }: Star): Text {
  const star = qualifier.length > 0 ? `${printName(qualifier)}.*` : '*';
  return words(star, except && ['EXCEPT ', bracketedList(except, printExpression)]);
}

function printCase({ operand: subject, branches, otherwise }: Case): Text {
  return words(
    'CASE',
    subject && printExpression(subject),
    joined(
      branches.map(({ when, then }) => words('WHEN', printExpression(when), 'THEN', printExpression(then))),
      ' ',
    ),
    otherwise && words('ELSE', printExpression(otherwise)),
    'END',
  );
}

export function printSelectItem(item: SelectItem): Text {
  const { expression, alias, aliases } = item;
  const names = aliases ? printIdentifiers(aliases) : alias !== undefined && printIdentifier(alias);
  return traced(item, words(printExpression(expression), names && words('AS', names)));
}

export function printSortItem(item: SortItem): Text {
  const { expression, descending, nulls } = item;
  return traced(
    item,
    words(printExpression(expression), descending && 'DESC', nulls && `NULLS ${nulls.toUpperCase()}`),
  );
}
