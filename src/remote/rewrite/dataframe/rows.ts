/** The steps that choose, order or spread rows, and keep the columns. */
import { allNamed } from '../../../../planner/analyzer/dataframe/rows.js';
import { PARTITIONINGS } from '../../../../planner/analyzer/from/hints.js';
import { Scope } from '../../../../planner/analyzer/scope.js';
import { ordinalOf } from '../../../../planner/analyzer/select/positions.js';
import type * as syntax from '../../../../planner/sql/syntax.js';
import type { Context } from '../context.js';
import { call, equals, int, reference } from '../tree.js';
import { columnsIn, type Frame, Input, unique, untypedColumn } from './frame.js';
import { lowerInside, type Site, siteOf } from './resolve.js';

/** Spark's LIMIT and OFFSET take an INT, and so must their sum be. */
const MAX_ROWS = 2 ** 31 - 1;

/** The rows of `input`, from a SELECT of the wanted columns that `finish` adds a clause to. */
function rowsOf(input: Input, finish: (query: syntax.Select) => syntax.Query): Frame['rows'] {
  return (wanted) => {
    const { query, columns } = input.select(wanted);
    return { query: finish(query), columns };
  };
}

function reachingBack({ scope, earlier = [] }: Frame, { refer }: Input, context: Context): Site {
  return { context, scopes: [scope, ...earlier], refer };
}

export async function filterRows(frame: Frame, condition: syntax.Expression, context: Context): Promise<Frame> {
  const input = new Input(frame);
  const [where] = await lowerInside([condition], reachingBack(frame, input, context));
  return { ...frame, rows: rowsOf(input, (query) => ({ ...query, where })) };
}

/** A whole number is the position of a column, or else a constant, which orders nothing. */
export function sortRows(frame: Frame, keys: readonly syntax.SortItem[], context: Context): Promise<Frame> {
  return sorted(frame, async (input) => {
    const lowered = await lowerInside(keys, reachingBack(frame, input, context));
    return lowered.flatMap((key) => {
      const ordinal = ordinalOf(key.expression);
      if (ordinal === undefined) return key;
      const atPosition = frame.scope.visible[ordinal - 1];
      return atPosition ? { ...key, expression: input.refer(atPosition.column) } : [];
    });
  });
}

async function sorted(frame: Frame, order: NonNullable<Frame['order']>): Promise<Frame> {
  const input = new Input(frame);
  const orderBy = await order(input);
  return { ...frame, order, rows: rowsOf(input, (query) => ({ kind: 'ordered', input: query, orderBy })) };
}

export function limitRows(frame: Frame, { limit, offset }: { limit: number; offset: number }): Frame {
  const counts = {
    limit: limit === Infinity ? undefined : int(Math.min(limit, MAX_ROWS)),
    offset: offset === 0 ? undefined : int(Math.min(offset, MAX_ROWS)),
  };
  return { scope: frame.scope, rows: rowsOf(new Input(frame), (input) => ({ kind: 'ordered', input, ...counts })) };
}

export function distinctRows(frame: Frame): Frame {
  const rows = rowsOf(new Input(frame), (query) => ({ ...query, distinct: true }));
  return { scope: new Scope(frame.scope.visible), rows: () => rows(unique(frame.scope.columns)) };
}

/** Keeps one whole row for each value of the named columns. After a sort it is the first, and the order stays. */
export async function dropDuplicates(frame: Frame, names: readonly string[]): Promise<Frame> {
  const { scope, order } = frame;
  const input = new Input(frame);
  const partitionBy = names.flatMap((name) => allNamed(scope, name)).map(({ column }) => input.refer(column));
  const keys = (await order?.(input)) ?? [];
  const orderBy = keys.length > 0 ? keys : [{ expression: call('coalesce', int(0)), descending: false }];
  const number = { expression: { ...call('row_number'), over: { kind: 'window', partitionBy, orderBy } } } as const;
  const rank = untypedColumn('rank');
  const ranked = new Input({
    scope,
    rows(wanted) {
      const { query, columns } = input.select(wanted.filter((column) => column !== rank));
      return { query: { ...query, items: [...query.items, number] }, columns: [...columns, rank] };
    },
  });
  const where = equals(ranked.refer(rank), int(1));
  const firsts = { scope, rows: rowsOf(ranked, (query) => ({ ...query, where })) };
  return order ? sorted(firsts, order) : firsts;
}

/** Spark partitions only by columns of the SELECT that has the hint, so the keys are selected too. */
export async function withHint(frame: Frame, hint: syntax.Hint, context: Context): Promise<Frame> {
  const { scope } = frame;
  const input = new Input(frame);
  if (!PARTITIONINGS.includes(hint.name))
    return { scope, rows: rowsOf(input, (query) => ({ ...query, hints: [hint] })) };
  // It would undo the sort, and a hint never changes what a query gives.
  if (frame.order) return frame;
  const keys: syntax.SelectItem[] = [];
  const args = (await lowerInside(hint.args, siteOf(input, context))).map((expression, i) => {
    if (expression.kind === 'literal') return expression;
    keys.push({ expression, alias: `#key ${i}` });
    return reference(`#key ${i}`);
  });
  return {
    scope,
    rows() {
      const { query, columns } = input.select(columnsIn(scope));
      return {
        query: { ...query, hints: [{ ...hint, args }], items: [...query.items, ...keys] },
        columns: [...columns, ...keys.map(() => untypedColumn('key'))],
      };
    },
  };
}
