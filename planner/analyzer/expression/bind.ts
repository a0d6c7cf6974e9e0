/** Turns the syntax of an expression into a typed expression. */
import { castModeOf } from '../../coercion/cast.js';
import { writtenCast } from '../../coercion/special-moments.js';
import { typeName } from '../../coercion/type-classes.js';
import { atSpan, type Span, TsqlError } from '../../errors.js';
import { type Expression, literal } from '../../logical/expression.js';
import type * as syntax from '../../sql/syntax.js';
import { bindCall, misplacedLambda } from './calls.js';
import { bindParameter, bindTypedLiteral } from './literals.js';
import { bindRow, bindSubscript, fieldOf } from './nested.js';
import {
  bindBetween,
  bindCase,
  bindConnective,
  bindInList,
  bindIs,
  bindLike,
  bindQuantifiedLike,
} from './predicates.js';
import { bindReference } from './references.js';
import type { Site } from './site.js';
import { bindInQuery, bindSubquery } from './subqueries.js';

const UNARY_FUNCTIONS = { '-': 'negative', '+': 'positive', '~': '~', not: 'not' } as const;
/** Any other operator is the name of its function. */
const BINARY_FUNCTIONS: Partial<Record<syntax.BinaryOperator, string>> = {
  '||': 'concat',
  '<<': 'shiftleft',
  '>>': 'shiftright',
  '>>>': 'shiftrightunsigned',
};

export function bindExpression(node: syntax.Expression, site: Site): Expression {
  if (node.kind === 'literal') return literal(node.value, node.type);
  const bound = atSpan(node.span, () => bindNode(node, site));
  return withSpan(bound, node.span);
}

/** The condition of WHERE, HAVING or ON. */
export function bindCondition(node: syntax.Expression, site: Site): Expression {
  const condition = bindExpression(node, site);
  if (condition.type.kind === 'boolean') return condition;
  throw new TsqlError(
    site.clause === 'ON' ? 'JOIN_CONDITION_IS_NOT_BOOLEAN_TYPE' : 'DATATYPE_MISMATCH.FILTER_NOT_BOOLEAN',
    {
      message: `${site.clause} needs a BOOLEAN condition, but this one is ${typeName(condition.type)}.`,
      span: node.span,
    },
  );
}

/** Lets a failure at run time point at the SQL. */
function withSpan(node: Expression, span: Span | undefined): Expression {
  if (node.kind === 'cast' && !node.span) return { ...node, input: withSpan(node.input, span), span };
  return node.kind === 'call' && !node.span ? { ...node, span } : node;
}

function bindNode(node: Exclude<syntax.Expression, syntax.Literal>, site: Site): Expression {
  const { analysis } = site.context;
  switch (node.kind) {
    case 'typedLiteral':
      return bindTypedLiteral(node, analysis);
    case 'parameter':
      return bindParameter(node, analysis);
    case 'reference':
      return bindReference(node, site);
    case 'field':
      return fieldOf(bindExpression(node.input, site), node.field, analysis);
    case 'subscript':
      return bindSubscript(node, site);
    case 'unary':
      return analysis.call(UNARY_FUNCTIONS[node.operator], bindExpression(node.input, site));
    case 'binary':
      return bindBinary(node, site);
    case 'and':
    case 'or':
      return bindConnective(node, site);
    case 'is':
      return bindIs(node, site);
    case 'between':
      return bindBetween(node, site);
    case 'inList':
      return bindInList(node, site);
    case 'inQuery':
      return bindInQuery(node, site);
    case 'like':
      return bindLike(node, site);
    case 'quantifiedLike':
      return bindQuantifiedLike(node, site);
    case 'case':
      return bindCase(node, site);
    case 'cast':
    case 'tryCast': {
      const mode = node.kind === 'cast' ? castModeOf(analysis.settings) : 'try';
      return writtenCast(
        bindExpression(node.input, site),
        { type: node.type, mode, span: node.span },
        analysis.binding,
      );
    }
    case 'call':
      return bindCall(node, site);
    case 'row':
      return bindRow(node, site);
    case 'scalarQuery':
    case 'exists':
      return bindSubquery(node, site);
    case 'star':
      throw new TsqlError('INVALID_USAGE_OF_STAR_OR_REGEX', {
        message: '* can stand only as an item of SELECT, or among the arguments of a function.',
      });
    case 'lambda':
      throw misplacedLambda();
    case 'namedArgument':
      throw new TsqlError('NAMED_PARAMETERS_NOT_SUPPORTED', { message: 'An argument cannot be named here.' });
  }
}

function bindBinary(node: syntax.Binary, site: Site): Expression {
  const { operator, left, right } = node;
  const { analysis } = site.context;
  const [a, b] = [bindExpression(left, site), bindExpression(right, site)];
  if (operator === '+' || operator === '-') analysis.operandTypes.set(node, [a.type, b.type]);
  if (operator === '!=') return analysis.call('not', analysis.call('=', a, b));
  return analysis.call(BINARY_FUNCTIONS[operator] ?? operator, a, b);
}
