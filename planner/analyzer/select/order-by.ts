/** Binds ORDER BY. A name is first an item of the select list, and failing that a column of FROM. */
import { atSpan, TsqlError } from '../../errors.js';
import type { Column, Expression, SortKey } from '../../logical/expression.js';
import { isVolatile } from '../../logical/walk-expression.js';
import type * as syntax from '../../sql/syntax.js';
import { isOn } from '../../switches.js';
import { isNested } from '../../types.js';
import { freeColumns } from '../correlation.js';
import { sortKey } from '../expression/aggregate-calls.js';
import { bindExpression } from '../expression/bind.js';
import { firstFound } from '../expression/references.js';
import { isInsideAggregate, type Resolver, type Site } from '../expression/site.js';
import { type Block, standIn } from './block.js';
import type { Grouping } from './grouping.js';
import { failUngrouped, findInsideAggregate, Mentions } from './having.js';
import { isKeywordAll, ordinalOf, outputAt } from './positions.js';

export function bindOrderBy(items: readonly syntax.SortItem[], block: Block, grouping?: Grouping): SortKey[] {
  if (items.length === 0) return [];
  const scope = block.input.concat(block.outputNames);
  if (items.length === 1 && isKeywordAll(items[0].expression, scope)) {
    return block.outputs.map((output) => sortKey(standIn(output), items[0]));
  }
  const mentions = new Mentions();
  const findInput = (name: syntax.Reference): Expression | undefined => mentions.mark(block.findInput(name), name);
  const resolver: Resolver = (name, clause) => {
    if (isInsideAggregate(clause)) return findInsideAggregate(name, block);
    return firstFound(
      () => block.findOutput(name),
      () => findInput(name),
    );
  };
  const aggregates = grouping && block.aggregates;
  const site: Site = { ...block.site('ORDER BY', resolver), scope, aggregates, windows: block.windows };

  const bindKey = (node: syntax.Expression): Expression => {
    const ordinal = isOn(block.analysis.settings, 'orderByOrdinal') ? ordinalOf(node) : undefined;
    if (ordinal !== undefined) return standIn(outputAt(ordinal, block, 'ORDER BY'));
    const key = bindExpression(node, indexesFlatOutput(node, block) ? { ...site, resolver: findInput } : site);
    mentions.sourcesOf(grouping?.ungrouped(key) ?? []).forEach(failUngrouped);
    return key;
  };
  return items.map((item) => atSpan(item.span, () => sortKey(bindKey(item.expression), item)));
}

/** In `ORDER BY x[0]`, an item `x` that has no elements does not hide a column `x` that has. */
function indexesFlatOutput(node: syntax.Expression, block: Block): boolean {
  if (node.kind !== 'subscript' || node.input.kind !== 'reference') return false;
  const [name] = node.input.name;
  return (
    block.input.named(name).length > 0 && block.outputNames.named(name).some(({ column }) => !isNested(column.type))
  );
}

/** Rewrites the parts of an expression that repeat an item of the select list to read that item's column. */
export function overOutputs(expression: Expression, block: Block): Expression {
  const { equivalence } = block.analysis;
  const repeatable = block.outputs.filter(
    (output) => !isVolatile(output.expression) && output.expression.kind !== 'literal',
  );
  return equivalence.replace(
    expression,
    new Map(repeatable.map((output) => [equivalence.keyOf(output.expression), output.column])),
  );
}

/** The columns that an expression needs from the query's own rows, beyond those of the select list. */
export function beyondOutputs(expression: Expression, block: Block): Column[] {
  const isOwn = ({ id }: Column): boolean =>
    block.input.has(id) || block.aggregates.has(id) || block.windows.nodes.has(id);
  const selected = new Set(block.outputs.map((output) => standIn(output).id));
  return freeColumns(overOutputs(expression, block)).filter((column) => isOwn(column) && !selected.has(column.id));
}

/**
 * Spark's ORDER BY can add aggregates and grouped expressions to a query only while nothing stands between it and the
 * grouping: no window, and no HAVING that needed more than the select list. A query that runs here should run there.
 */
export function requireReachable(needed: readonly Column[], block: Block, grouping: Grouping): void {
  const unreachable = needed.filter(
    (column) => !grouping.isKey(column) && (block.input.has(column.id) || block.aggregates.callOf(column.id)),
  );
  if (unreachable.length === 0) return;
  const read = unreachable.flatMap((column) => freeColumns(block.aggregates.callOf(column.id) ?? column));
  const readsOnlyKeys = read.every((column) => grouping.isKey(column));
  throw new TsqlError(readsOnlyKeys ? 'UNSUPPORTED_EXPR_FOR_OPERATOR' : 'UNRESOLVED_COLUMN.WITH_SUGGESTION', {
    message: 'After this HAVING or window, ORDER BY can use only the names of the select list and the grouped columns.',
    hint: 'Give the sort key an alias in SELECT, and order by that.',
  });
}
