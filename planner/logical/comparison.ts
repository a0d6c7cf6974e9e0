/** Recognises comparisons, whichever way round they are written. */
import type { Value } from '../types.js';
import type { Call, Expression } from './expression.js';

/** The operator that says the same with its operands swapped. */
export const MIRRORED = { '=': '=', '<=>': '<=>', '<': '>', '<=': '>=', '>': '<', '>=': '<=' } as const;

export type Operator = keyof typeof MIRRORED;

export function isComparison(node: Expression): node is Call & { readonly name: Operator } {
  return node.kind === 'call' && Object.hasOwn(MIRRORED, node.name);
}

export interface ConstantComparison {
  readonly operand: Expression;
  readonly operator: Operator;
  readonly value: NonNullable<Value>;
}

/** A comparison with a constant that is not NULL, turned so that the constant is on the right. */
export function constantComparisonOf(node: Expression): ConstantComparison | undefined {
  if (!isComparison(node)) return undefined;
  const [a, b] = node.args;
  if (b.kind === 'literal' && b.value !== null) return { operand: a, operator: node.name, value: b.value };
  if (a.kind === 'literal' && a.value !== null) return { operand: b, operator: MIRRORED[node.name], value: a.value };
  return undefined;
}
