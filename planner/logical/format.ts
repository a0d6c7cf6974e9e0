/** Plans and expressions as text for people. It is not SQL, and is never parsed. */
import { formatType, type DataType, type Value } from '../types.js';
import { isTrue, type AggregateCall, type Call, type Expression, type SortKey } from './expression.js';
import type { FrameBound, Item, Join, Plan, Window } from './plan.js';
import { inputsOf } from './walk-plan.js';

const LONGEST_LIST = 20;
const DAY_MILLISECONDS = 86_400_000;
const POSTFIXES = new Map([
  ['isnull', 'IS NULL'],
  ['isnotnull', 'IS NOT NULL'],
]);

/** One line a node, inputs indented below it. */
export function formatPlan(plan: Plan): string {
  const lines: string[] = [];
  function visit(node: Plan, indent: string): void {
    lines.push(indent + formatNode(node).replaceAll('\n', `\n${indent}    `));
    for (const input of inputsOf(node)) visit(input, `${indent}  `);
  }
  visit(plan, '');
  return lines.join('\n');
}

/** Operators come in parentheses, so the text reads the same wherever it is put. */
export function formatExpression(node: Expression): string {
  switch (node.kind) {
    case 'column':
      return node.name;
    case 'literal':
      return formatValue(node.value, node.type);
    case 'call':
      return formatCall(node);
    case 'cast':
      return `${node.mode === 'try' ? 'try_cast' : 'cast'}(${formatExpression(node.input)} AS ${formatType(node.type)})`;
    case 'and':
    case 'or':
      return `(${list(node.operands, formatExpression, ` ${node.kind.toUpperCase()} `)})`;
    case 'case': {
      const branches = list(
        node.branches,
        (b) => `WHEN ${formatExpression(b.when)} THEN ${formatExpression(b.then)}`,
        ' ',
      );
      return `CASE ${branches} ELSE ${formatExpression(node.otherwise)} END`;
    }
    case 'in':
      return `(${formatExpression(node.input)} IN (${list(node.values, (value) => formatValue(value, node.input.type))}))`;
    case 'lambda':
      return `(${expressions(node.parameters)}) -> ${formatExpression(node.body)}`;
    case 'aggregate':
      return formatAggregate(node);
    case 'subquery': {
      const opening = node.form === 'in' ? `(${expressions(node.operands)}) IN` : node.form.toUpperCase();
      return `${opening} {\n${formatPlan(node.plan)}}`;
    }
  }
}

export function formatSortKey({ expression, descending, nullsFirst }: SortKey): string {
  const nulls = nullsFirst === descending ? ` NULLS ${nullsFirst ? 'FIRST' : 'LAST'}` : '';
  return `${formatExpression(expression)}${descending ? ' DESC' : ''}${nulls}`;
}

export function formatItem({ column, expression }: Item): string {
  const text = formatExpression(expression);
  return text === column.name ? text : `${text} AS ${column.name}`;
}

function formatNode(plan: Plan): string {
  switch (plan.kind) {
    case 'scan':
      return `Scan ${plan.table.name} [${expressions(plan.columns)}]`;
    case 'values':
      return `Values [${expressions(plan.columns)}] ${plan.rows.length} ${plan.rows.length === 1 ? 'row' : 'rows'}`;
    case 'range':
      return `Range ${plan.start} to ${plan.end} step ${plan.step}`;
    case 'project':
      return `Project [${list(plan.items, formatItem)}]`;
    case 'filter':
      return `Filter ${formatExpression(plan.condition)}`;
    case 'join':
      return formatJoin(plan);
    case 'aggregate':
      return `Aggregate by [${list(plan.groups, formatItem)}] [${list(plan.aggregates, formatItem)}]`;
    case 'expand':
      return `Expand [${expressions(plan.columns)}] ${list(plan.projections, (row) => `(${expressions(row)})`)}`;
    case 'window':
      return formatWindow(plan);
    case 'generate':
      return `Generate ${plan.outer ? 'outer ' : ''}${formatExpression(plan.source)} [${expressions(plan.columns)}]`;
    case 'sort':
      return `Sort ${list(plan.keys, formatSortKey)}`;
    case 'limit':
      return `Limit ${plan.limit === Infinity ? 'all' : plan.limit}${plan.offset ? ` offset ${plan.offset}` : ''}`;
    case 'union':
      return `Union [${expressions(plan.columns)}]`;
    case 'shared':
      return 'Shared';
    case 'recursion':
      return `Recursion [${expressions(plan.columns)}]`;
    case 'recursionInput':
      return `RecursionInput [${expressions(plan.columns)}]`;
    case 'hint':
      return `Hint ${plan.hint.name}`;
  }
}

function formatJoin({ type, lateral, condition, nullAware, nearest, mark }: Join): string {
  const parts = [
    `Join ${type}`,
    lateral && 'lateral',
    !isTrue(condition) && formatExpression(condition),
    nullAware && `null-aware ${list(nullAware, ({ left, right }) => infix('=', left, right))}`,
    nearest && `nearest ${infix(nearest.operator, nearest.left, nearest.right)}`,
    mark && `AS ${mark.name}`,
  ];
  return parts.filter(Boolean).join(' ');
}

function formatWindow({ functions, partitionBy, orderBy }: Window): string {
  const items = list(functions, ({ frame, ...item }) => {
    return `${formatItem(item)} ${frame.unit} ${formatBound(frame.start)} to ${formatBound(frame.end)}`;
  });
  return `Window by [${expressions(partitionBy)}] order [${list(orderBy, formatSortKey)}] [${items}]`;
}

function formatBound(bound: FrameBound): string {
  if (bound.kind === 'value') return formatExpression(bound.expression);
  return bound.kind === 'rows' ? String(bound.offset) : bound.kind;
}

function formatCall({ name, args }: Call): string {
  if (POSTFIXES.has(name)) return `(${expressions(args)} ${POSTFIXES.get(name)})`;
  if (name === 'not') return `(NOT ${expressions(args)})`;
  if (args.length === 2 && name === 'like') return infix('LIKE', args[0], args[1]);
  if (args.length === 2 && !/\w/.test(name)) return infix(name, args[0], args[1]);
  return `${name}(${expressions(args)})`;
}

function formatAggregate({ name, args, distinct, filter, ignoreNulls, orderBy }: AggregateCall): string {
  const parts = [
    `${name}(${distinct ? 'DISTINCT ' : ''}${expressions(args)})`,
    ignoreNulls && 'IGNORE NULLS',
    orderBy && `WITHIN GROUP (${list(orderBy, formatSortKey)})`,
    filter && `FILTER ${formatExpression(filter)}`,
  ];
  return parts.filter(Boolean).join(' ');
}

function formatValue(value: Value, type: DataType): string {
  if (value === null) return 'NULL';
  if (typeof value === 'string') return `'${value}'`;
  if (value instanceof Uint8Array) return `X'${Array.from(value, (b) => b.toString(16).padStart(2, '0')).join('')}'`;
  if (typeof value === 'object') return `[${list(value, (part, i) => formatValue(part, partType(type, i)))}]`;
  if (type.kind === 'decimal') return formatDecimal(BigInt(value), type.scale);
  if (type.kind === 'date') return formatInstant(Number(value) * DAY_MILLISECONDS).replace(/ .*/, '');
  if (type.kind === 'timestamp' || type.kind === 'timestamp_ntz') return formatInstant(Number(value) / 1000);
  return String(value);
}

function partType(type: DataType, position: number): DataType {
  if (type.kind === 'array') return type.element;
  if (type.kind === 'struct') return type.fields[position].type;
  if (type.kind !== 'map') return type;
  return { kind: 'struct', fields: [type.key, type.value].map((part) => ({ name: '', type: part })) };
}

function formatDecimal(unscaled: bigint, scale: number): string {
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, '0');
  const point = digits.length - scale;
  return `${unscaled < 0n ? '-' : ''}${digits.slice(0, point)}${scale > 0 ? '.' : ''}${digits.slice(point)}`;
}

function formatInstant(milliseconds: number): string {
  const instant = new Date(milliseconds);
  if (Number.isNaN(instant.getTime())) return `${milliseconds}ms`;
  return instant
    .toISOString()
    .replace('T', ' ')
    .replace(/(\.000)?Z/, '');
}

function infix(operator: string, left: Expression, right: Expression): string {
  return `(${formatExpression(left)} ${operator} ${formatExpression(right)})`;
}

function expressions(nodes: readonly Expression[]): string {
  return list(nodes, formatExpression);
}

function list<T>(items: readonly T[], format: (item: T, position: number) => string, separator = ', '): string {
  const shown = items.slice(0, LONGEST_LIST).map((item, position) => format(item, position));
  if (items.length > LONGEST_LIST) shown.push(`… ${items.length - LONGEST_LIST} more`);
  return shown.join(separator);
}
