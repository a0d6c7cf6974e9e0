/** What rules ask about expressions. An expression that is not recognised gets the cautious answer. */
import { castAlwaysSucceeds } from '../coercion/cast-rules.js';
import type { Call, ColumnId, Expression } from '../logical/expression.js';
import type { KeyPair } from '../logical/plan.js';
import { columnsReadBy, operandsOf } from '../logical/walk-expression.js';
import { semanticsKey } from '../switches.js';
import { formatType, type Value } from '../types.js';
import { memoize } from './memoize.js';

export type ColumnIds = Pick<ReadonlySet<ColumnId>, 'has'>;

export const readsOf = memoize((node: Expression): readonly ColumnId[] => [...columnsReadBy([node])]);

export function readsOnly(node: Expression, ids: ColumnIds): boolean {
  return node.kind === 'column' ? ids.has(node.id) : readsOf(node).every((id) => ids.has(id));
}

export function readsAny(node: Expression, ids: ColumnIds): boolean {
  return node.kind === 'column' ? ids.has(node.id) : readsOf(node).some((id) => ids.has(id));
}

/** A fact that holds of an expression when `test` holds of every node in it. */
function throughout(test: (node: Expression) => boolean): (node: Expression) => boolean {
  const ofCompound = memoize((node: Expression) => test(node) && operandsOf(node).every(holds));
  function holds(node: Expression): boolean {
    return node.kind === 'column' || node.kind === 'literal' || ofCompound(node);
  }
  return holds;
}

/** The same row always gives the same result, so it may be moved or repeated. */
export const isStable = throughout((node) => node.kind !== 'call' || !node.traits.volatile);

/** It is stable and cannot throw, so it may run on rows that the query would never have given it. */
export const isHarmless = throughout((node) => {
  if (node.kind === 'call') return node.traits.total === true && !node.traits.volatile;
  if (node.kind === 'cast') return node.mode === 'try' || castAlwaysSucceeds(node.input.type, node.type);
  return node.kind !== 'aggregate' && node.kind !== 'subquery';
});

/** The number of nodes, counting a repeated part each time. */
export const sizeOf: (node: Expression) => number = memoize((node: Expression) =>
  operandsOf(node).reduce((size, operand) => size + sizeOf(operand), 1),
);

export function isCall(node: Expression, name: string): node is Call {
  return node.kind === 'call' && node.name === name;
}

export function isNullLiteral(node: Expression): boolean {
  return node.kind === 'literal' && node.value === null;
}

/** Whether the expression is NULL whenever all of `ids` are. */
export function isNullWith(node: Expression, ids: ColumnIds): boolean {
  switch (node.kind) {
    case 'column':
      return ids.has(node.id);
    case 'literal':
      return node.value === null;
    case 'call':
      if (node.name === 'coalesce') return node.args.every((arg) => isNullWith(arg, ids));
      return node.traits.strict === true && node.args.some((arg) => isNullWith(arg, ids));
    case 'cast':
    case 'in':
      return isNullWith(node.input, ids);
    case 'and':
    case 'or':
      return node.operands.every((operand) => isNullWith(operand, ids));
    case 'case':
      return isNullWith(node.otherwise, ids) && node.branches.every(({ then }) => isNullWith(then, ids));
    default:
      return false;
  }
}

/** Whether a condition drops every row in which all of `ids` are NULL. */
export function rejectsNulls(condition: Expression, ids: ColumnIds): boolean {
  if (condition.kind === 'and') return condition.operands.some((operand) => rejectsNulls(operand, ids));
  if (condition.kind === 'or') return condition.operands.every((operand) => rejectsNulls(operand, ids));
  return isNullWith(isCall(condition, 'isnotnull') ? condition.args[0] : condition, ids);
}

/** The sides of an `=` or `<=>` of which one reads only `rightIds` and the other none of them. */
export function keyPairOf(condition: Expression, rightIds: ColumnIds): KeyPair | undefined {
  if (!isCall(condition, '=') && !isCall(condition, '<=>')) return undefined;
  const [a, b] = condition.args;
  const [left, right] = readsAny(b, rightIds) ? [a, b] : [b, a];
  const separate = readsAny(right, rightIds) && readsOnly(right, rightIds) && !readsAny(left, rightIds);
  return separate && isStable(condition) ? { left, right } : undefined;
}

let unmatchedKeys = 0;

/** Text that two expressions share only if they always give the same value. */
export function keyOf(node: Expression): string {
  return node.kind === 'column' ? `#${node.id}` : compoundKeyOf(node);
}

const compoundKeyOf = memoize((node: Expression): string => {
  const operands = operandsOf(node).map(keyOf);
  if (isCall(node, '=') || isCall(node, '<=>')) operands.sort();
  return `${labelOf(node)}(${operands.join()})`;
});

function labelOf(node: Expression): string {
  switch (node.kind) {
    case 'literal':
      return `${formatType(node.type)} ${valueKeyOf(node.value)}`;
    case 'call':
      if (node.traits.volatile) return `?${++unmatchedKeys}`;
      return `${node.name}/${node.overload} ${formatType(node.type)}${semanticsKey(node.semantics)}`;
    case 'cast':
      return `${node.mode} ${formatType(node.type)}${semanticsKey(node.semantics)}`;
    case 'in':
      return `in ${valueKeyOf(node.values)}`;
    case 'lambda':
      return `lambda ${node.parameters.map(keyOf).join()}`;
    case 'aggregate':
      if (node.orderBy) return `?${++unmatchedKeys}`;
      return [node.name, node.overload, node.args.length, node.distinct, node.ignoreNulls].join('/');
    case 'subquery':
      return `?${++unmatchedKeys}`;
    default:
      return node.kind;
  }
}

function valueKeyOf(value: Value): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (value === null || typeof value !== 'object') return Object.is(value, -0) ? '-0' : String(value);
  return `[${Array.from(value, valueKeyOf).join()}]`;
}

/** Keeps the first of each group of equal expressions. A volatile one equals nothing, not even itself. */
export function withoutRepeats(nodes: readonly Expression[]): Expression[] {
  const seen = new Set<string>();
  return nodes.filter((node) => seen.size < seen.add(keyOf(node)).size || !isStable(node));
}
