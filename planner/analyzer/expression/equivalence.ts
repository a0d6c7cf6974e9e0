/**
 * Decides whether two expressions are the same by Spark's rules, as matching SELECT against GROUP BY needs. The
 * optimizer's `keyOf` is stricter: to it no two subqueries are equal, and a volatile call does not even equal itself.
 */
import { isComparison, MIRRORED } from '../../logical/comparison.js';
import type { Column, ColumnId, Expression } from '../../logical/expression.js';
import { comparable, fingerprint } from '../../logical/fingerprint.js';
import { mapOperands, operandsOf } from '../../logical/walk-expression.js';
import { formatType } from '../../types.js';
import { freeColumns } from '../correlation.js';

const COMMUTATIVE = ['+', '*', '=', '<=>', '&', '|', '^'];

export class Equivalence {
  private readonly keys = new WeakMap<Expression, number>();
  private readonly numbers = new Map<unknown, number>();

  /** Equal for equivalent expressions: `a + 1` and `1 + a`, but never two calls of `rand()`. */
  keyOf(node: Expression): number {
    let key = this.keys.get(node);
    if (key === undefined) this.keys.set(node, (key = this.numberOf(this.shapeOf(node))));
    return key;
  }

  /** Replaces the largest parts of `node` whose keys are in `replacements`. */
  replace(node: Expression, replacements: ReadonlyMap<number, Expression>): Expression {
    return replacements.get(this.keyOf(node)) ?? mapOperands(node, (operand) => this.replace(operand, replacements));
  }

  private numberOf(shape: unknown): number {
    let number = this.numbers.get(shape);
    if (number === undefined) this.numbers.set(shape, (number = this.numbers.size));
    return number;
  }

  private shapeOf(node: Expression): unknown {
    if (node.kind === 'column') return node.id;
    if (node.kind === 'lambda' || node.kind === 'subquery') return this.closedShapeOf(node);
    if (node.kind === 'call' && node.traits.volatile) return node.args;
    const operands = operandsOf(node).map((operand) => this.keyOf(operand));
    if (node.kind === 'and' || node.kind === 'or' || (node.kind === 'call' && COMMUTATIVE.includes(node.name))) {
      operands.sort((a, b) => a - b);
    }
    const mirrored = isComparison(node) && node.name.startsWith('>') && MIRRORED[node.name];
    if (mirrored) operands.reverse();
    const details = fingerprint(mirrored || detailsOf(node));
    return `${node.kind} ${formatType(node.type)} ${operands} ${details}`;
  }

  /** Lambdas and subqueries define columns of their own, which are numbered here in order of appearance. */
  private closedShapeOf(node: Expression): string {
    const free = new Set(freeColumns(node).map((column) => column.id));
    const own = new Map<ColumnId, number>();
    return JSON.stringify(node, (name, value) => {
      if (name === 'table') return this.numberOf(value);
      if (value?.traits?.volatile) return this.keyOf(value);
      if (value?.kind !== 'column') return comparable(name, value);
      const { id } = value as Column;
      if (!free.has(id) && !own.has(id)) own.set(id, own.size);
      return free.has(id) ? `outer ${id}` : `own ${own.get(id)}`;
    });
  }
}

/** What tells nodes apart, other than their kinds, types and operands. */
function detailsOf(node: Expression): unknown {
  switch (node.kind) {
    case 'literal':
      return node.value;
    case 'call':
      return node.name;
    case 'cast':
      return node.mode;
    case 'in':
      return node.values;
    case 'aggregate': {
      const order = node.orderBy?.map((key) => [key.descending, key.nullsFirst]);
      return [node.name, node.overload, node.args.length, !!node.distinct, !!node.ignoreNulls, order];
    }
    default:
      return null;
  }
}
