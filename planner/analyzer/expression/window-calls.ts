/** Binds calls with OVER. Each is handed to its query's windows, and leaves a column behind. */
import { isOrderable } from '../../coercion/type-classes.js';
import { atSpan, TsqlError } from '../../errors.js';
import type { FunctionSignature } from '../../functions.js';
import type { Expression } from '../../logical/expression.js';
import type * as syntax from '../../sql/syntax.js';
import { applyAggregate, bindSortKey } from './aggregate-calls.js';
import { bindExpression } from './bind.js';
import { unsupportedClause } from './calls.js';
import { bindFrame, RUNNING_ROWS } from './frames.js';
import { notOrderable } from './predicates.js';
import type { Clause, Site } from './site.js';

export function bindWindowCall(
  signature: FunctionSignature,
  node: syntax.Call,
  over: syntax.Window,
  site: Site,
): Expression {
  const { windows } = site;
  if (!windows) throw misplacedWindow(site.clause);
  if (node.distinct) {
    const message = 'A window function takes no DISTINCT.';
    throw new TsqlError('DISTINCT_WINDOW_FUNCTION_UNSUPPORTED', { message, hint: 'Try size(collect_set(…) OVER …).' });
  }
  if (node.filter) throw unsupportedClause(node, 'FILTER together with OVER');

  const inner: Site = { ...site, clause: 'a window function' };
  const window = windows.specificationOf(over);
  const partitionBy = window.partitionBy.map((key) => bindPartitionKey(key, inner));
  const keys = window.orderBy.map((item) => bindSortKey(item, inner));
  if (signature.kind === 'window' && keys.length === 0) {
    const message = `${node.name} depends on the order of rows.`;
    throw new TsqlError('WINDOW_FUNCTION_FRAME_NOT_ORDERED', { message, hint: 'Add ORDER BY inside OVER.' });
  }
  if (sortsItsInput(node) && (keys.length > 0 || window.frame)) {
    const message = `${node.name} orders its own input, so its window takes only PARTITION BY.`;
    throw new TsqlError('INVALID_WINDOW_SPEC_FOR_AGGREGATION_FUNC', { message });
  }
  const { frame, orderBy } = hasFixedFrame(signature)
    ? { frame: fixedFrame(node, window), orderBy: keys }
    : atSpan(window.frame?.span, () => bindFrame(window.frame, keys, inner));
  windows.resolved.set(node, window);
  return windows.add({ call: applyAggregate(signature, node, inner), partitionBy, orderBy, frame });
}

function sortsItsInput({ name, withinGroup }: syntax.Call): boolean {
  return name === 'median' || (withinGroup !== undefined && name !== 'mode');
}

/** Ranks and offsets look at the whole partition. Of the pure window functions, only nth_value reads a frame. */
export function hasFixedFrame({ kind, name }: FunctionSignature): boolean {
  return kind === 'window' && name !== 'nth_value';
}

function fixedFrame({ name }: syntax.Call, { frame }: syntax.WindowSpecification): typeof RUNNING_ROWS {
  if (!frame) return RUNNING_ROWS;
  const isRunning = frame.start.kind === 'unboundedPreceding' && frame.end.kind === 'currentRow';
  const isOwn = name !== 'lag' && name !== 'lead' && frame.unit === (name === 'cume_dist' ? 'range' : 'rows');
  if (isRunning && isOwn) return RUNNING_ROWS;
  throw new TsqlError('WINDOW_FUNCTION_AND_FRAME_MISMATCH', {
    message: `${name} takes no frame.`,
    hint: `Remove the ${frame.unit.toUpperCase()} clause.`,
    span: frame.span,
  });
}

function bindPartitionKey(node: syntax.Expression, site: Site): Expression {
  const key = bindExpression(node, site);
  if (!isOrderable(key.type)) throw notOrderable('PARTITION BY', key);
  return key;
}

export function misplacedWindow(clause: Clause): TsqlError {
  const code =
    clause === 'FILTER' ? 'INVALID_AGGREGATE_FILTER.CONTAINS_WINDOW_FUNCTION' : 'UNSUPPORTED_EXPR_FOR_OPERATOR';
  return new TsqlError(code, {
    message: `A window function cannot stand in ${clause}.`,
    hint: 'Compute it in a subquery.',
  });
}
