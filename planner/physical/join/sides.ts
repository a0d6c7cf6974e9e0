import { castAlwaysSucceeds } from '../../coercion/cast-rules.js';
import type { Column, ColumnId, Expression } from '../../logical/expression.js';
import { fingerprint } from '../../logical/fingerprint.js';
import { outputOf, type Item, type Join } from '../../logical/plan.js';
import { columnsReadBy, isVolatile, someExpression } from '../../logical/walk-expression.js';
import { asItem } from '../context.js';
import type { Side } from '../plan.js';

export const otherSide = (side: Side): Side => (side === 'left' ? 'right' : 'left');

/** Tells which side of a join an expression belongs to, and collects those that each side must compute beforehand. */
export class Sides {
  private readonly leftIds: ReadonlySet<ColumnId>;
  private readonly computed = { left: new Map<string | ColumnId, Item>(), right: new Map<string | ColumnId, Item>() };

  constructor(join: Join) {
    this.leftIds = new Set(outputOf(join.left).map((column) => column.id));
  }

  /** Undefined if it reads both sides or neither, or must be evaluated for each pair. */
  of(expression: Expression): Side | undefined {
    const ids = [...columnsReadBy([expression])];
    if (ids.length === 0 || isVolatile(expression)) return undefined;
    if (ids.every((id) => this.leftIds.has(id))) return 'left';
    return ids.some((id) => this.leftIds.has(id)) ? undefined : 'right';
  }

  columnFor(side: Side, expression: Expression): Column {
    const key = expression.kind === 'column' ? expression.id : fingerprint(expression);
    const item = this.computed[side].get(key) ?? asItem(expression);
    this.computed[side].set(key, item);
    return item.column;
  }

  itemsOf(side: Side): Item[] {
    return [...this.computed[side].values()];
  }
}

/** Whether it is safe on rows that have no partner. Overflow in plain arithmetic is too rare to cost a nested loop. */
export function isSafeAhead(expression: Expression): boolean {
  return !someExpression(expression, (part) => {
    if (part.kind === 'cast') return part.mode === 'ansi' && !castAlwaysSucceeds(part.input.type, part.type);
    return part.kind === 'call' && !part.traits.total && !/^([-+*]|date_(add|sub)|abs)$/.test(part.name);
  });
}
