/** Binds GROUP BY: expressions, aliases, ordinals, ALL, ROLLUP, CUBE and GROUPING SETS. */
import { atSpan, limitExceeded, TsqlError } from '../../errors.js';
import type { Expression } from '../../logical/expression.js';
import type * as syntax from '../../sql/syntax.js';
import { isOn } from '../../switches.js';
import { freeColumns } from '../correlation.js';
import { misplacedAggregate } from '../expression/aggregate-calls.js';
import { bindExpression } from '../expression/bind.js';
import { misplacedWindow } from '../expression/window-calls.js';
import type { Block } from './block.js';
import { isKeywordAll, ordinalOf, outputAt } from './positions.js';

const MAX_GROUPING_SETS = 4096;
const MAX_SET_KEYS = 64;

export interface Groups {
  /** No two are equivalent. */
  readonly keys: readonly Expression[];
  /** For grouping sets, the positions in `keys` that each set keeps. */
  readonly sets?: readonly ReadonlySet<number>[];
}

type GroupItem = syntax.Expression | syntax.GroupingSets;
type PositionOf = (node: syntax.Expression) => number;

export function bindGroupBy({ items, columns = [], span }: syntax.GroupBy, block: Block): Groups {
  const keys: Expression[] = [];
  const positions = new Map<number, number>();
  const add = (key: Expression): number => {
    const identity = block.analysis.equivalence.keyOf(key);
    if (!positions.has(identity)) positions.set(identity, keys.push(key) - 1);
    return positions.get(identity) as number;
  };
  const positionOf: PositionOf = (node) => add(atSpan(node.span, () => bindKey(node, block)));

  if (items.length === 1 && !isSets(items[0]) && isKeywordAll(items[0], block.input)) {
    atSpan(span, () => keysOfAll(block)).forEach(add);
    return { keys };
  }
  columns.forEach(positionOf);
  if (!items.some(isSets)) {
    for (const item of items) setsOf(item, positionOf);
    return { keys };
  }
  const sets = items.map((item) => setsOf(item, positionOf)).reduce(crossProduct);
  if (keys.length > MAX_SET_KEYS) {
    throw new TsqlError('GROUPING_SIZE_LIMIT_EXCEEDED', {
      message: `Grouping sets take at most ${MAX_SET_KEYS} keys.`,
    });
  }
  return { keys, sets: sets.map((set) => new Set(set)) };
}

function isSets(item: GroupItem): item is syntax.GroupingSets {
  return item.kind === 'rollup' || item.kind === 'cube' || item.kind === 'groupingSets';
}

function setsOf(item: GroupItem, positionOf: PositionOf): number[][] {
  if (!isSets(item)) return [[positionOf(item)]];
  const elements = item.elements.flatMap((element) =>
    'kind' in element ? setsOf(element, positionOf) : [element.map((node) => positionOf(node))],
  );
  if (item.kind === 'groupingSets') return elements;
  if (item.kind === 'cube') return elements.map((element) => [element, []]).reduce(crossProduct, [[]]);
  return Array.from({ length: elements.length + 1 }, (_, dropped) =>
    elements.slice(0, elements.length - dropped).flat(),
  );
}

function crossProduct(left: number[][], right: number[][]): number[][] {
  if (left.length * right.length > MAX_GROUPING_SETS) {
    throw limitExceeded({ message: `GROUP BY makes more than ${MAX_GROUPING_SETS} grouping sets.` });
  }
  return left.flatMap((a) => right.map((b) => [...a, ...b]));
}

function bindKey(node: syntax.Expression, block: Block): Expression {
  const ordinal = isOn(block.analysis.settings, 'groupByOrdinal') ? ordinalOf(node) : undefined;
  if (ordinal !== undefined) return checkKey(keyAt(ordinal, block), block);
  const seesAliases = isOn(block.analysis.settings, 'groupByAliases');
  const site = block.site(
    'GROUP BY',
    (name) => block.findInput(name) ?? (seesAliases ? block.findOutput(name) : undefined),
  );
  return checkKey(block.inlineAliases(bindExpression(node, site)), block);
}

function keyAt(ordinal: number, block: Block): Expression {
  if (block.outputs.some(({ item }) => item.expression.kind === 'star')) {
    throw new TsqlError('STAR_GROUP_BY_POS', { message: 'GROUP BY cannot go by position when SELECT has a *.' });
  }
  const { expression } = outputAt(ordinal, block, 'GROUP BY');
  if (!block.readsAggregate(expression)) return expression;
  throw new TsqlError('GROUP_BY_POS_AGGREGATE', {
    message: `Item ${ordinal} of SELECT is an aggregate, so it cannot be a group.`,
  });
}

function keysOfAll(block: Block): Expression[] {
  const expressions = block.outputs.map((output) => output.expression);
  const keys = expressions.filter((expression) => !block.readsAggregate(expression));
  if (keys.length === 0 && expressions.flatMap(freeColumns).some(({ id }) => block.input.has(id))) {
    throw new TsqlError('UNRESOLVED_ALL_IN_GROUP_BY', {
      message: 'GROUP BY ALL cannot tell the groups, since every item of SELECT holds an aggregate.',
      hint: 'Name the groups.',
    });
  }
  return keys.map((key) => checkKey(key, block));
}

/** A key that came from the select list may hold what only the select list allows. */
function checkKey(key: Expression, block: Block): Expression {
  if (block.readsAggregate(key)) throw misplacedAggregate('GROUP BY');
  if (block.reads(key, (id) => block.context.outer?.read.has(id) === true)) {
    throw new TsqlError('UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.CORRELATED_REFERENCE', {
      message: 'A subquery cannot group by a column of the query around it.',
      hint: 'That column has one value here, so leave it out.',
    });
  }
  if (block.readsWindow(key)) throw misplacedWindow('GROUP BY');
  if (block.reads(key, (id) => block.generators.some(({ columns }) => columns.some((column) => column.id === id)))) {
    throw new TsqlError('UNSUPPORTED_GENERATOR.OUTSIDE_SELECT', {
      message: 'A query cannot group by the rows that its own SELECT makes.',
      hint: 'Make them with LATERAL VIEW.',
    });
  }
  if (block.reads(key, (id) => block.outputOf(id) !== undefined)) {
    throw new TsqlError('UNSUPPORTED_FEATURE.LATERAL_COLUMN_ALIAS_IN_GROUP_BY', {
      message: "A query cannot group by an item of SELECT that uses another item's alias.",
      hint: 'Repeat the expression of that alias.',
    });
  }
  return key;
}
