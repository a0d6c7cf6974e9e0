/** Guesses at the size of a plan's result. They choose between plans, and never decide a result. */
import { definitionsOf, type UnaryPlan } from '../logical/build.js';
import { conjuncts, type Column, type ColumnId, type Expression } from '../logical/expression.js';
import { outputOf } from '../logical/plan.js';
import type { Aggregate, Filter, Item, Join, Plan, Range, Scan, Union } from '../logical/plan.js';
import {
  estimateExpression,
  tableColumn,
  thinned,
  unknownColumn,
  type ColumnEstimate,
  type ColumnEstimates,
} from './estimation/column-estimate.js';
import { joinRows, matchingOf } from './estimation/join-rows.js';
import { estimateFilter } from './estimation/selectivity.js';
import { keyPairOf } from './expression-facts.js';
import { memoize } from './memoize.js';
import { idsOf } from './plan-facts.js';

const ELEMENTS_PER_ARRAY = 5;
const ROUNDS_OF_RECURSION = 10;
const ROWS_PER_ROUND = 1000;
/** Keeps the product of hundreds of tables finite. */
const MOST_ROWS = 1e100;

/** Gives undefined for a column of which nothing is known. */
type Lookup = (column: Column) => ColumnEstimate | undefined;

export class Estimate {
  /** At least one, so that a wrong guess of none cannot hide what follows. */
  readonly rows: number;
  private readonly known = new Map<ColumnId, ColumnEstimate>();

  constructor(
    private readonly plan: Plan,
    rows: number,
    private readonly lookUp: Lookup = () => undefined,
  ) {
    this.rows = Math.min(MOST_ROWS, Math.max(1, rows || 0));
  }

  get bytes(): number {
    return this.rows * outputOf(this.plan).reduce((width, column) => width + this.column(column).width, 0);
  }

  /** How many different values an expression over the plan's output takes. */
  readonly distinct = (expression: Expression): number =>
    Math.min(this.rows, estimateExpression(expression, this.column).distinct);

  /** Columns are estimated only when asked for: a table may have thousands. */
  readonly column: ColumnEstimates = (column) => {
    const found = this.known.get(column.id) ?? this.lookUp(column) ?? unknownColumn(column.type, this.rows);
    this.known.set(column.id, found);
    return found;
  };
}

export const estimate: (plan: Plan) => Estimate = memoize((plan: Plan) => {
  switch (plan.kind) {
    case 'scan':
      return ofScan(plan);
    case 'values':
      return new Estimate(plan, plan.rows.length);
    case 'range':
      return ofRange(plan);
    case 'project':
      return new Estimate(plan, estimate(plan.input).rows, computedBy(plan.items, estimate(plan.input)));
    case 'filter':
      return ofFilter(plan);
    case 'join':
      return ofJoin(plan);
    case 'aggregate':
      return ofAggregate(plan);
    case 'expand': {
      const items = plan.columns.map((column, i) => ({ column, expression: plan.projections[0][i] }));
      const input = estimate(plan.input);
      return new Estimate(plan, input.rows * plan.projections.length, computedBy(items, input));
    }
    case 'generate':
      return resized(plan, estimate(plan.input).rows * ELEMENTS_PER_ARRAY);
    case 'limit':
      return resized(plan, Math.min(plan.limit, estimate(plan.input).rows - plan.offset));
    case 'union':
      return ofUnion(plan);
    case 'recursion':
      return new Estimate(plan, estimate(plan.anchor).rows + estimate(plan.step).rows * ROUNDS_OF_RECURSION);
    case 'recursionInput':
      return new Estimate(plan, ROWS_PER_ROUND);
    default:
      return resized(plan, estimate(plan.input).rows);
  }
});

function ofScan(plan: Scan): Estimate {
  const { statistics, fields } = plan.table;
  return new Estimate(plan, statistics.rows, ({ id, type }) => {
    const field = plan.fields[plan.columns.findIndex((column) => column.id === id)];
    return field < fields.length ? tableColumn(statistics, field, type) : undefined;
  });
}

function ofRange(plan: Range): Estimate {
  const [start, end] = [Number(plan.start), Number(plan.end)];
  const rows = Math.ceil((end - start) / Number(plan.step));
  const range = { min: Math.min(start, end), max: Math.max(start, end) };
  return new Estimate(plan, rows, ({ type }) => ({ ...unknownColumn(type, rows), isBound: false, range }));
}

function resized(plan: UnaryPlan, rows: number): Estimate {
  const input = estimate(plan.input);
  return new Estimate(plan, rows, (column) =>
    idsOf(plan.input).has(column.id) ? thinned(input.column(column), input.rows, Math.max(1, rows)) : undefined,
  );
}

function computedBy(items: readonly Item[], input: Estimate): Lookup {
  let definitions: ReadonlyMap<ColumnId, Expression> | undefined;
  return ({ id }) => {
    const expression = (definitions ??= definitionsOf(items)).get(id);
    return expression && estimateExpression(expression, input.column);
  };
}

function ofFilter(plan: Filter): Estimate {
  const input = estimate(plan.input);
  const { share, restricted } = estimateFilter(plan.condition, input.column);
  const rows = Math.max(1, input.rows * share);
  return new Estimate(plan, rows, (column) => {
    const own = restricted.get(column.id);
    return own ? { ...own, distinct: Math.min(own.distinct, rows) } : thinned(input.column(column), input.rows, rows);
  });
}

function ofJoin(plan: Join): Estimate {
  const [left, right] = [estimate(plan.left), estimate(plan.right)];
  const sideOf = ({ id }: Column): Estimate => (idsOf(plan.right).has(id) ? right : left);
  const before: ColumnEstimates = (column) => sideOf(column).column(column);
  const joined = joinRows(plan.type, left.rows, right.rows, matchingOf(plan, before));
  const rows = Math.max(1, plan.nearest ? Math.min(joined, left.rows) : joined);

  return new Estimate(plan, rows, (column) => {
    if (column.id === plan.mark?.id) return undefined;
    const after = thinned(before(column), sideOf(column).rows, rows);
    const partner = plan.type === 'inner' || plan.type === 'semi' ? partnerOf(column, plan) : undefined;
    return partner
      ? { ...after, distinct: Math.min(after.distinct, estimateExpression(partner, before).distinct) }
      : after;
  });
}

/** What the join's condition says that a column equals. */
function partnerOf({ id }: Column, { condition }: Join): Expression | undefined {
  const pairs = conjuncts(condition).map((part) => keyPairOf(part, new Set([id])));
  return pairs.find((pair) => pair?.right.kind === 'column')?.left;
}

function ofAggregate(plan: Aggregate): Estimate {
  const input = estimate(plan.input);
  const combinations = plan.groups.reduce((product, { expression }) => product * input.distinct(expression), 1);
  const rows = Math.min(input.rows, combinations);
  const groupOf = computedBy(plan.groups, input);
  return new Estimate(plan, rows, (column) => {
    const group = groupOf(column);
    return group && { ...group, distinct: Math.min(group.distinct, rows) };
  });
}

function ofUnion(plan: Union): Estimate {
  const rows = plan.inputs.reduce((sum, input) => sum + estimate(input).rows, 0);
  return new Estimate(plan, rows, ({ id }) => {
    const position = plan.columns.findIndex((column) => column.id === id);
    if (position < 0) return undefined;
    const parts = plan.inputs.map((input) => estimate(input).column(outputOf(input)[position]));
    const largest = parts.reduce((a, b) => (b.domain > a.domain ? b : a));
    // Inputs often tag their rows with a constant each.
    const [distinct, domain] = [largest.distinct, largest.domain].map((count) => Math.max(count, parts.length));
    return { ...largest, distinct, domain, sourceRows: Math.max(rows, largest.sourceRows) };
  });
}
