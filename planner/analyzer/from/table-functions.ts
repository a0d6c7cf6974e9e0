/** Binds calls in FROM: `range`, the readers, and generators such as `explode`. */
import { canCastImplicitly } from '../../coercion/cast-rules.js';
import { castTo } from '../../coercion/cast.js';
import { quoteName, TsqlError } from '../../errors.js';
import { ONE_ROW } from '../../logical/build.js';
import { newColumn } from '../../logical/expression.js';
import type * as syntax from '../../sql/syntax.js';
import { BIGINT } from '../../types.js';
import type { QueryContext } from '../analysis.js';
import { bindConstant, constantValue } from '../expression/constants.js';
import { siteWithoutColumns } from '../expression/site.js';
import { isReaderCall } from '../open-sources.js';
import { type Relation, requireAliasCount } from '../relation.js';
import { Scope } from '../scope.js';
import { didYouMean } from '../suggest.js';
import { withAlias } from './from.js';
import { bindGenerator, isGeneratorCall } from './generators.js';
import { bindSource } from './tables.js';

const BEST_KNOWN = ['range', 'read_csv', 'read_json', 'read_parquet', 'explode', 'posexplode', 'inline', 'stack'];

export function bindTableFunction(node: syntax.TableFunction, context: QueryContext): Relation {
  const { alias } = node;
  const relation = bindCall(node, context);
  if (!alias?.columns) return withAlias(relation, alias);
  const { plan, scope } = relation;
  const names = alias.columns;
  requireAliasCount(names, scope.visible.length, 'NUM_TABLE_VALUE_ALIASES_MISMATCH');
  if (plan.kind !== 'generate') return withAlias(relation, alias);
  // Renamed in place, so that a lateral join can still recognise a bare generator.
  const columns = plan.columns.map((column, i) => ({ ...column, name: names[i] }));
  return { plan: { ...plan, columns }, scope: Scope.of(columns, [alias.name]) };
}

function bindCall(node: syntax.TableFunction, context: QueryContext): Relation {
  const { name, args, span } = node;
  if (name === 'range') return bindRange(args, context);
  const call: syntax.Call = { kind: 'call', name, args, span };
  if (isGeneratorCall(call, context.analysis)) {
    const generator = bindGenerator(call, siteWithoutColumns(context, 'FROM'));
    return { plan: { kind: 'generate', ...generator, input: ONE_ROW }, scope: Scope.of(generator.columns) };
  }
  const relation = isReaderCall(node) && bindSource(node, context);
  if (relation) return relation;
  const choices = BEST_KNOWN.map((choice) => [choice]);
  throw new TsqlError('UNRESOLVABLE_TABLE_VALUED_FUNCTION', {
    message: `There is no table function named ${quoteName(name)}.`,
    hint: didYouMean([name], choices),
  });
}

/** Spark's fourth argument, the number of partitions, changes no row. */
function bindRange(args: readonly syntax.Expression[], context: QueryContext): Relation {
  if (args.length < 1 || args.length > 4) {
    const message = 'range takes an end; a start and an end; or those and a step.';
    throw new TsqlError('WRONG_NUM_ARGS.WITHOUT_SUGGESTION', { message });
  }
  const numbers = args.map((arg) => wholeNumber(arg, context));
  const [start, end, step = 1n] = numbers.length === 1 ? [0n, numbers[0]] : numbers;
  if (step === 0n) throw new TsqlError('FAILED_FUNCTION_CALL', { message: 'The step of range cannot be 0.' });
  const column = newColumn('id', BIGINT);
  return { plan: { kind: 'range', column, start, end, step }, scope: Scope.of([column]) };
}

function wholeNumber(node: syntax.Expression, context: QueryContext): bigint {
  const { analysis } = context;
  const constant = bindConstant(node, context, 'An argument of range');
  const fits = canCastImplicitly(constant.type, BIGINT, analysis.settings);
  const value = fits && constantValue(castTo(constant, BIGINT, analysis.settings), analysis);
  if (typeof value === 'bigint') return value;
  throw new TsqlError('UNEXPECTED_INPUT_TYPE', { message: 'range takes whole numbers.', span: node.span });
}
