/**
 * DISTINCT ON keeps the first row of each key. `SELECT DISTINCT ON (k) a FROM t ORDER BY k, b` becomes
 *
 * ```sql
 * SELECT * EXCEPT (rank, key0, key1)
 * FROM (SELECT a, row_number() OVER (PARTITION BY k ORDER BY k, b) AS rank, k AS key0, b AS key1 FROM t)
 * WHERE rank = 1 ORDER BY key0, key1
 * ```
 */
import { notImplemented, TsqlError } from '../../../planner/errors.js';
import type { Expression, Ordered, Reference, Select, SelectItem, SortItem } from '../../../planner/sql/syntax.js';
import { call, int, selectFrom, STAR } from './nodes.js';

const RANK = '#rank';

export function lowerDistinctOn(select: Select, keys: readonly Expression[], written: readonly SortItem[]): Ordered {
  const partitionBy = keys.map((key) => resolve(key, select.items));
  const ascending = (expression: Expression): SortItem => ({ expression, descending: false, nulls: 'last' });
  const orderBy =
    written.length > 0
      ? written.map((item) => ({ ...item, expression: resolve(item.expression, select.items) }))
      : partitionBy.map(ascending);
  const hidden = [
    { alias: RANK, expression: { ...call('row_number'), over: { kind: 'window', partitionBy, orderBy } } } as const,
    ...orderBy.map(({ expression }, i) => ({ alias: `#key${i}`, expression })),
  ];
  const [rank, ...sortKeys] = hidden.map(({ alias }): Reference => ({ kind: 'reference', name: [alias] }));
  const ranked = { ...select, items: [...select.items, ...hidden] };
  return {
    kind: 'ordered',
    input: {
      ...selectFrom(ranked, [{ expression: { ...STAR, except: [rank, ...sortKeys] } }]),
      where: { kind: 'binary', operator: '=', left: rank, right: int(1) },
    },
    orderBy: orderBy.map((item, i) => ({ ...item, expression: sortKeys[i] })),
  };
}

/** A window sees neither the aliases nor the positions of the select list. */
function resolve(key: Expression, items: readonly SelectItem[]): Expression {
  if (key.kind === 'reference' && key.name.length === 1) {
    const name = key.name[0].toLowerCase();
    return items.find(({ alias }) => alias?.toLowerCase() === name)?.expression ?? key;
  }
  if (key.kind !== 'literal' || key.type.kind !== 'int') return key;
  const position = Number(key.value);
  if (items.slice(0, position).some(({ expression }) => expression.kind === 'star')) {
    throw notImplemented('a position after * with DISTINCT ON', key.span);
  }
  if (position >= 1 && position <= items.length) return items[position - 1].expression;
  const message = `The select list has no item ${position}.`;
  throw new TsqlError('ORDER_BY_POS_OUT_OF_RANGE', { message, span: key.span });
}
