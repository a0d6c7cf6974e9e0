/**
 * Runs a logical plan in the plainest way: nested loops, and each subquery once for every row. It knows only what
 * generated queries use, and shares nothing with the optimizer or the executor. All numbers are JS numbers.
 */
import { outerColumns } from '../../planner/analyzer/correlation.js';
import { columnsOf, outputOf } from '../../planner/logical/plan.js';

/** Gives values by column id, those of the outer queries included. */
type Row = (id: number) => unknown;

const compare = (a, b) => (a < b ? -1 : a > b ? 1 : 0);
const sum = (values) => values.reduce((a, b) => a + b);
const strict =
  (compute) =>
  (...args) =>
    args.includes(null) ? null : compute(...args);
const not = strict((value) => !value);
const equal = strict((a, b) => a === b);
const any = (truths) => truths.includes(true) || (truths.includes(null) ? null : false);
const all = (truths) => not(any(truths.map((truth) => not(truth))));

const FUNCTIONS = {
  '=': equal,
  '<=>': (a, b) => a === b,
  '<': strict((a, b) => a < b),
  '<=': strict((a, b) => a <= b),
  '>': strict((a, b) => a > b),
  '>=': strict((a, b) => a >= b),
  '+': strict((a, b) => a + b),
  '-': strict((a, b) => a - b),
  not,
  isnull: (value) => value === null,
  isnotnull: (value) => value !== null,
  coalesce: (...values) => values.find((value) => value !== null) ?? null,
  negative: strict((value) => 0 - value),
  abs: strict(Math.abs),
  concat: strict((...texts) => texts.join('')),
  length: strict((text) => text.length),
  like: strict((text, pattern) => new RegExp(`^${pattern.replaceAll('%', '.*').replaceAll('_', '.')}$`).test(text)),
};

export function interpret(plan): unknown[][] {
  return valuesOf(plan, () => undefined);
}

function valuesOf(plan, outer: Row): unknown[][] {
  return run(plan, outer).map((row) => outputOf(plan).map(({ id }) => row(id)));
}

const answers = new WeakMap();

/** Without this, subqueries nested three deep would take minutes. */
function remembered(plan, outer: Row): unknown[][] {
  if (!answers.has(plan)) answers.set(plan, { read: outerColumns(plan), byValues: new Map() });
  const { read, byValues } = answers.get(plan);
  const key = JSON.stringify(read.map(({ id }) => outer(id)));
  if (!byValues.has(key)) byValues.set(key, valuesOf(plan, outer));
  return byValues.get(key);
}

function plainValue(value, type) {
  return typeof value === 'bigint' ? Number(value) / 10 ** (type.scale ?? 0) : value;
}

function evaluate(node, row: Row) {
  const of = (part) => evaluate(part, row);
  switch (node.kind) {
    case 'column':
      return row(node.id);
    case 'literal':
      return plainValue(node.value, node.type);
    case 'cast':
      return of(node.input);
    case 'call':
      return FUNCTIONS[node.name](...node.args.map(of));
    case 'and':
      return all(node.operands.map(of));
    case 'or':
      return any(node.operands.map(of));
    case 'case':
      return of(node.branches.find(({ when }) => of(when))?.then ?? node.otherwise);
    case 'in':
      return any(node.values.map((value) => equal(of(node.input), plainValue(value, node.input.type))));
    default: {
      const rows = remembered(node.plan, row);
      if (node.form === 'in')
        return any(rows.map((values) => all(node.operands.map((part, i) => equal(of(part), values[i])))));
      return node.form === 'exists' ? rows.length > 0 : (rows[0]?.[0] ?? null);
    }
  }
}

function both(first: Row, second: Row): Row {
  return (id) => {
    const value = first(id);
    return value === undefined ? second(id) : value;
  };
}

function rowOf(columns, values, rest: Row): Row {
  const own = new Map<number, unknown>(columns.map(({ id }, i) => [id, values[i]]));
  return both((id) => own.get(id), rest);
}

function run(plan, outer: Row): Row[] {
  const input = plan.input && run(plan.input, outer);
  const computed = (items, row) => items.map(({ expression }) => evaluate(expression, row));
  switch (plan.kind) {
    case 'scan':
      return plan.table.rows.map((values) =>
        rowOf(
          plan.columns,
          plan.fields.map((field) => values[field]),
          outer,
        ),
      );
    case 'values':
      return plan.rows.map((values) => rowOf(plan.columns, values, outer));
    case 'project':
      return input.map((row) => rowOf(columnsOf(plan.items), computed(plan.items, row), outer));
    case 'filter':
      return input.filter((row) => evaluate(plan.condition, row));
    case 'join':
      return join(plan, outer);
    case 'aggregate': {
      const keys = plan.groups.map(({ expression }) => expression);
      return (keys.length > 0 ? groupsOf(input, keys) : [input]).map((rows) => {
        const results = plan.aggregates.map(({ expression }) => aggregate(expression, rows));
        return rowOf(outputOf(plan), [...computed(plan.groups, rows[0]), ...results], outer);
      });
    }
    case 'expand':
      return input.flatMap((row) =>
        plan.projections.map((parts) =>
          rowOf(
            plan.columns,
            parts.map((part) => evaluate(part, row)),
            outer,
          ),
        ),
      );
    case 'window':
      return groupsOf(input, plan.partitionBy).flatMap((partition) =>
        partition.toSorted(byKeys(plan.orderBy)).map((row, position, rows) => {
          const results = plan.functions.map((item) => windowValue(item, plan.orderBy, rows, position));
          return rowOf(columnsOf(plan.functions), results, row);
        }),
      );
    case 'sort':
      return input.toSorted(byKeys(plan.keys));
    case 'limit':
      return input.slice(plan.offset, plan.offset + plan.limit);
    case 'union':
      return plan.inputs.flatMap((branch) =>
        valuesOf(branch, outer).map((values) => rowOf(plan.columns, values, outer)),
      );
    default:
      return input;
  }
}

function join(plan, outer: Row): Row[] {
  const nulls = (side) =>
    rowOf(
      outputOf(side),
      outputOf(side).map(() => null),
      outer,
    );
  const rowsFor = (left: Row) =>
    remembered(plan.right, left).map((values) => rowOf(outputOf(plan.right), values, outer));
  const rights = plan.lateral ? [] : rowsFor(outer);
  const unmatched = new Set(rights);
  const rows = run(plan.left, outer).flatMap((left) => {
    const partners = (plan.lateral ? rowsFor(left) : rights).filter((right) =>
      evaluate(plan.condition, both(right, left)),
    );
    for (const partner of partners) unmatched.delete(partner);
    const matches = (right: Row) =>
      all((plan.nullAware ?? []).map((pair) => equal(evaluate(pair.left, left), evaluate(pair.right, right))));
    const found = any(partners.map(matches));
    if (plan.type === 'mark') return [rowOf([plan.mark], [found], left)];
    if (plan.type === 'semi' || plan.type === 'anti') return found === (plan.type === 'semi') ? [left] : [];
    if (partners.length === 0 && ['left', 'full', 'single'].includes(plan.type)) partners.push(nulls(plan.right));
    return partners.map((right) => both(right, left));
  });
  const padded = plan.type === 'right' || plan.type === 'full' ? [...unmatched] : [];
  return [...rows, ...padded.map((right) => both(right, nulls(plan.left)))];
}

function groupsOf(rows: Row[], keys): Row[][] {
  const groups = new Map<string, Row[]>();
  for (const row of rows) {
    const key = JSON.stringify(keys.map((part) => evaluate(part, row)));
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(row);
  }
  return [...groups.values()];
}

function compareBy({ descending, nullsFirst }, x, y): number {
  if (x === null || y === null) return compare(x === null, y === null) * (nullsFirst ? -1 : 1);
  return compare(x, y) * (descending ? -1 : 1);
}

function byKeys(keys) {
  return (a: Row, b: Row) =>
    keys.reduce((order, key) => order || compareBy(key, evaluate(key.expression, a), evaluate(key.expression, b)), 0);
}

function aggregate({ name, args, filter, distinct }, rows: Row[]) {
  const given = rows.filter((row) => !filter || evaluate(filter, row)).map((row) => evaluate(args[0], row));
  if (name === 'first' || name === 'last') return given.at(name === 'first' ? 0 : -1) ?? null;
  const values = [...(distinct ? new Set(given) : given)].filter((value) => value !== null).sort(compare);
  if (name === 'count') return values.length;
  return values.length === 0 ? null : { sum, min: () => values[0], max: () => values.at(-1) }[name](values);
}

function windowValue({ expression: call, frame }, keys, rows: Row[], position: number) {
  const order = byKeys(keys);
  const row = rows[position];
  const earlier = () => rows.filter((other) => order(other, row) < 0);
  const neighbor = (step: number) => (rows[position + step] ? evaluate(call.args[0], rows[position + step]) : null);
  switch (call.name) {
    case 'row_number':
      return position + 1;
    case 'rank':
      return earlier().length + 1;
    case 'dense_rank':
      return (
        groupsOf(
          earlier(),
          keys.map(({ expression }) => expression),
        ).length + 1
      );
    case 'lag':
      return neighbor(-1);
    case 'lead':
      return neighbor(1);
  }
  /** Negative for a row before the bound, and positive for one after it. */
  const against = (bound, other: Row, i: number) => {
    if (bound.kind === 'unbounded') return 0;
    if (frame.unit === 'rows') return i - position - (bound.offset ?? 0);
    if (bound.kind === 'current') return order(other, row);
    return compareBy(keys[0], evaluate(keys[0].expression, other), evaluate(bound.expression, row));
  };
  return aggregate(
    call,
    rows.filter((other, i) => against(frame.start, other, i) >= 0 && against(frame.end, other, i) <= 0),
  );
}
