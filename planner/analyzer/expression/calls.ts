/** Binds calls: finds the function, puts its arguments in order, and hands on those that are not scalar. */
import { quoteName, TsqlError } from '../../errors.js';
import type { Argument, FunctionSignature, UnboundLambda } from '../../functions.js';
import { type Expression, literal, newColumn } from '../../logical/expression.js';
import type * as syntax from '../../sql/syntax.js';
import { INT } from '../../types.js';
import { counted } from '../../wording.js';
import type { Analysis } from '../analysis.js';
import { FILE_NAME, FILE_NAME_FUNCTION } from '../file-name.js';
import { sameName } from '../scope.js';
import { didYouMean } from '../suggest.js';
import { bindAggregateCall, bindGroupingCall } from './aggregate-calls.js';
import { bindExpression } from './bind.js';
import { bindRow } from './nested.js';
import type { Site } from './site.js';
import { expandStar } from './star.js';
import { bindWindowCall } from './window-calls.js';

export function bindCall(node: syntax.Call, site: Site): Expression {
  const { analysis } = site.context;
  if (node.name === 'grouping' || node.name === 'grouping_id') return bindGroupingCall(plainCall(node), site);
  if (node.name === 'struct') {
    return bindRow({ kind: 'row', items: plainCall(node).args.map((expression) => ({ expression })) }, site);
  }
  if (node.name === FILE_NAME_FUNCTION && plainCall(node).args.length === 0) {
    analysis.statement.readsFileName = true;
    return FILE_NAME;
  }

  const signature = findFunction(node.name, analysis);
  if (signature.kind === 'generator') throw misplacedGenerator(node, site);
  if (signature.kind === 'scalar') return applyFunction(signature, plainCall(node), site);
  if (node.over) return bindWindowCall(signature, node, node.over, site);
  if (signature.kind === 'aggregate') return bindAggregateCall(signature, node, site);
  throw new TsqlError('WINDOW_FUNCTION_WITHOUT_OVER_CLAUSE', {
    message: `${node.name} is a window function.`,
    hint: 'Add OVER (ORDER BY …).',
  });
}

export function findFunction(name: string, analysis: Analysis): FunctionSignature {
  const signature = analysis.environment.functions.find(name);
  if (signature) return signature;
  const choices = analysis.environment.functions.names().map((choice) => [choice]);
  throw new TsqlError('UNRESOLVED_ROUTINE', {
    message: `There is no function named ${quoteName(name)}.`,
    hint: didYouMean([name], choices),
  });
}

export function applyFunction(signature: FunctionSignature, node: syntax.Call, site: Site): Expression {
  if (signature.name === 'count' && node.args.length === 0) {
    throw new TsqlError('WRONG_NUM_ARGS.WITH_SUGGESTION', {
      message: 'count needs an argument.',
      hint: 'Write count(*).',
    });
  }
  const countsRows = signature.name === 'count' && node.args.length === 1 && !node.distinct;
  const args = inParameterOrder(signature, node).flatMap((arg): Argument[] => {
    if (arg.kind === 'lambda') return [unboundLambda(arg, site)];
    return arg.kind === 'star' && countsRows ? [countedByStar(arg)] : bindArguments([arg], site);
  });
  return signature.bind(args, site.context.analysis.binding);
}

/** Binds a list in which a star stands for its columns. */
export function bindArguments(nodes: readonly syntax.Expression[], site: Site): Expression[] {
  return nodes.flatMap((node) =>
    node.kind === 'star' ? expandStar(node, site).map(({ expression }) => expression) : [bindExpression(node, site)],
  );
}

function countedByStar({ qualifier, except, span }: syntax.Star): Expression {
  if (qualifier.length === 0 && !except) return literal(1, INT);
  throw new TsqlError('INVALID_USAGE_OF_STAR_OR_REGEX', {
    message: 'count takes no star but a plain one.',
    hint: 'Write count(*), or name the columns.',
    span,
  });
}

/** Refuses the clauses that only aggregate and window functions take. */
export function plainCall(node: syntax.Call): syntax.Call {
  if (node.over) {
    const message = `${node.name} takes no OVER: it is neither an aggregate nor a window function.`;
    throw new TsqlError('UNSUPPORTED_EXPR_FOR_WINDOW', { message });
  }
  if (node.distinct) throw unsupportedClause(node, 'DISTINCT');
  if (node.filter) throw unsupportedClause(node, 'FILTER');
  if (node.nulls === 'ignore') throw unsupportedClause(node, 'IGNORE NULLS');
  if (node.withinGroup) throw unsupportedClause(node, 'WITHIN GROUP');
  return node;
}

export function unsupportedClause({ name }: syntax.Call, clause: string): TsqlError {
  return new TsqlError('INVALID_SQL_SYNTAX.FUNCTION_WITH_UNSUPPORTED_SYNTAX', {
    message: `${name} takes no ${clause}.`,
  });
}

export function inParameterOrder(
  { parameterNames, parameterDefault }: FunctionSignature,
  node: syntax.Call,
): readonly syntax.Expression[] {
  const firstNamed = node.args.findIndex((arg) => arg.kind === 'namedArgument');
  if (firstNamed < 0) return node.args;
  if (!parameterNames) {
    throw new TsqlError('NAMED_PARAMETERS_NOT_SUPPORTED', { message: `${node.name} takes its arguments by position.` });
  }
  const ordered = node.args.slice(0, firstNamed);
  for (const arg of node.args.slice(firstNamed)) {
    if (arg.kind !== 'namedArgument') {
      const message = 'An argument without a name cannot follow a named one.';
      throw new TsqlError('UNEXPECTED_POSITIONAL_ARGUMENT', { message, span: arg.span });
    }
    const position = parameterPosition(arg, parameterNames, node.name);
    if (ordered[position]) {
      const fault = position < firstNamed ? 'BOTH_POSITIONAL_AND_NAMED' : 'DOUBLE_NAMED_ARGUMENT_REFERENCE';
      const message = `The parameter ${quoteName(arg.name)} is given twice.`;
      throw new TsqlError(`DUPLICATE_ROUTINE_PARAMETER_ASSIGNMENT.${fault}`, { message, span: arg.span });
    }
    ordered[position] = arg.value;
  }
  return Array.from(ordered, (given: syntax.Expression | undefined, position) => {
    const arg = given ?? parameterDefault?.(position);
    if (arg) return arg;
    const message = `${node.name} also needs its parameter ${quoteName(parameterNames[position])}.`;
    throw new TsqlError('REQUIRED_PARAMETER_NOT_FOUND', { message });
  });
}

function parameterPosition({ name, span }: syntax.NamedArgument, names: readonly string[], owner: string): number {
  const position = names.findIndex((candidate) => sameName(candidate, name));
  if (position >= 0) return position;
  const choices = names.map((choice) => [choice]);
  throw new TsqlError('UNRECOGNIZED_PARAMETER_NAME', {
    message: `${owner} has no parameter named ${quoteName(name)}.`,
    hint: didYouMean([name], choices),
    span,
  });
}

function unboundLambda({ parameters: names, body: node, span }: syntax.Lambda, site: Site): UnboundLambda {
  if (new Set(names.map((name) => name.toLowerCase())).size < names.length) {
    const message = 'The parameters of a lambda need different names.';
    throw new TsqlError('INVALID_LAMBDA_FUNCTION_CALL.DUPLICATE_ARG_NAMES', { message, span });
  }
  return {
    kind: 'unboundLambda',
    arity: names.length,
    bind(types) {
      if (types.length !== names.length) {
        const message = `This lambda must take ${counted(types.length, 'parameter')}, not ${names.length}.`;
        throw new TsqlError('INVALID_LAMBDA_FUNCTION_CALL.NUM_ARGS_MISMATCH', { message, span });
      }
      const parameters = names.map((name, i) => newColumn(name, types[i]));
      const body = bindExpression(node, { ...site, parameters: [...parameters, ...(site.parameters ?? [])] });
      return { kind: 'lambda', parameters, body, type: body.type };
    },
  };
}

export function misplacedLambda(): TsqlError {
  return new TsqlError('INVALID_LAMBDA_FUNCTION_CALL.NON_HIGHER_ORDER_FUNCTION', {
    message: 'A lambda can only be an argument of a function such as transform or filter.',
  });
}

function misplacedGenerator({ name }: syntax.Call, { clause }: Site): TsqlError {
  const isNested = clause === 'SELECT' || clause === 'FROM';
  return new TsqlError(`UNSUPPORTED_GENERATOR.${isNested ? 'NESTED_IN_EXPRESSIONS' : 'OUTSIDE_SELECT'}`, {
    message: `${name} makes rows, so it cannot stand inside ${isNested ? 'an expression' : clause}.`,
    hint: 'Make it an item of SELECT by itself, or use LATERAL VIEW.',
  });
}
