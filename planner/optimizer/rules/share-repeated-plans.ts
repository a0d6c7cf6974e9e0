import type { ColumnId, Expression } from '../../logical/expression.js';
import { outputOf, type Plan, type Shared } from '../../logical/plan.js';
import { inputsOf, mapInputs } from '../../logical/walk-plan.js';
import type { Table } from '../../table.js';
import { formatType } from '../../types.js';
import { estimate } from '../estimate.js';
import { hasVolatileCall } from '../plan-facts.js';
import type { Rule } from '../rule.js';
import { countUses, isShareable, newSharedKey } from '../sharing.js';

/** In rows scanned: for each row that is kept, and for keeping any at all. */
const COST_OF_KEEPING = 4;
const COST_OF_A_STAGE = 1000;

/** A join or aggregate that a query spells out twice is computed once, if it gives far fewer rows than it reads. */
export const shareRepeatedPlans: Rule = {
  name: 'shareRepeatedPlans',
  rewrite(plan) {
    const tables = tablesOf(plan);
    if (new Set(tables).size === tables.length) return plan;
    const shapes = new Shapes();
    const keys = new Map<number, Shared['key']>();
    const repeated = findRepeated(plan, shapes);

    function wrap(node: Plan): Plan {
      const input = mapInputs(node, wrap);
      if (!isCandidate(node) || !repeated.has(shapes.of(node))) return input;
      const key = keys.get(shapes.of(node)) ?? newSharedKey();
      keys.set(shapes.of(node), key);
      return { kind: 'shared', key, input };
    }
    return repeated.size === 0 ? plan : withoutSingleUses(wrap(plan));
  },
};

function isCandidate({ kind }: Plan): boolean {
  return kind === 'aggregate' || kind === 'join' || kind === 'window';
}

/** Does not look inside a repeat, or inside shared rows a second time: those parts never run. */
function findRepeated(plan: Plan, shapes: Shapes): Set<number> {
  const seen = new Set<number>();
  const repeated = new Set<number>();
  function visit(node: Plan): void {
    if (isCandidate(node) || node.kind === 'shared') {
      const shape = shapes.of(node);
      if (seen.has(shape) && node.kind === 'shared') return;
      if (seen.has(shape) && paysToShare(node)) return void repeated.add(shape);
      seen.add(shape);
    }
    inputsOf(node).forEach(visit);
  }
  visit(plan);
  return repeated;
}

function paysToShare(plan: Plan): boolean {
  const scanned = tablesOf(plan).reduce((rows, { statistics }) => rows + statistics.rows, 0);
  const isWorthIt = plan.kind !== 'join' || COST_OF_A_STAGE + estimate(plan).rows * COST_OF_KEEPING <= scanned;
  return scanned > 0 && isWorthIt && !hasVolatileCall(plan) && isShareable(plan);
}

function withoutSingleUses(plan: Plan): Plan {
  const uses = countUses(plan);
  const unwrap = (node: Plan): Plan =>
    node.kind === 'shared' && uses.get(node.key) === 1 ? unwrap(node.input) : mapInputs(node, unwrap);
  return unwrap(plan);
}

function tablesOf(plan: Plan): Table[] {
  return plan.kind === 'scan' ? [plan.table] : inputsOf(plan).flatMap(tablesOf);
}

/** Gives two plans the same number exactly when they differ only in the ids and names of their columns. */
class Shapes {
  private readonly numbers = new Map<unknown, number>();
  private readonly known = new Map<Plan, number>();

  of(plan: Plan): number {
    const shape = this.known.get(plan) ?? this.number(plan.kind === 'shared' ? plan.key : this.describe(plan));
    this.known.set(plan, shape);
    return shape;
  }

  private describe(plan: Plan): string {
    const inputs = new Set<unknown>(inputsOf(plan));
    const positions = new Map<ColumnId, number>();
    const columns = inputsOf(plan).flatMap(outputOf);
    columns.forEach(({ id }, position) => positions.set(id, position));
    let count = columns.length;

    return JSON.stringify(plan, (field: string, value: unknown) => {
      if (field === 'span') return undefined;
      if (field === 'table') return this.number(value);
      if (inputs.has(value)) return this.of(value as Plan);
      if (typeof value === 'bigint' || typeof value === 'number') return Object.is(value, -0) ? '-0' : String(value);
      const node = value as Expression | null | undefined;
      if (node?.kind !== 'column') return value;
      if (!positions.has(node.id)) positions.set(node.id, count++);
      return `${positions.get(node.id)} ${formatType(node.type)}`;
    });
  }

  private number(thing: unknown): number {
    const number = this.numbers.get(thing) ?? this.numbers.size;
    this.numbers.set(thing, number);
    return number;
  }
}
