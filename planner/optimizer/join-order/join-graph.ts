/** A tree of joins, taken apart into relations and the conditions between them. */
import { isComparison } from '../../logical/comparison.js';
import { conjuncts, type ColumnId, type Expression } from '../../logical/expression.js';
import type { Join, Plan } from '../../logical/plan.js';
import { expressionsOf } from '../../logical/walk-plan.js';
import { isCall, isHarmless, isStable, keyOf, readsOf } from '../expression-facts.js';
import { followsLeft, idsOf } from '../plan-facts.js';

/** A bit for each relation. */
export type RelationSet = bigint;

export interface Relation {
  readonly plan: Plan;
  readonly bit: RelationSet;
  /**
   * Set for the right side of a left, semi, anti, mark or single join. Such a join treats each left row on its own,
   * so it can be applied to any tree that has the relations which it `needs`.
   */
  readonly attachment?: { readonly join: Join; readonly needs: RelationSet };
}

export interface Predicate {
  readonly condition: Expression;
  readonly reads: RelationSet;
  /** It is applied as soon as these are joined. */
  readonly needs: RelationSet;
}

/** An expression over one relation. */
export interface Key {
  readonly expression: Expression;
  readonly bit: RelationSet;
}

export function isSubset(part: RelationSet, whole: RelationSet): boolean {
  return (part & whole) === part;
}

export function countOf(set: RelationSet): number {
  return set === 0n ? 0 : 1 + countOf(set & (set - 1n));
}

/** Whether the node is a join that can move, or a filter on one. An uncorrelated scalar subquery is one relation. */
export function isReorderable(plan: Plan): boolean {
  if (plan.kind === 'filter') return isReorderable(plan.input) && isStable(plan.condition);
  if (plan.kind !== 'join' || (plan.type === 'single' && plan.left.kind === 'values')) return false;
  return followsLeft(plan.type) && !plan.nearest && expressionsOf(plan).every(isStable);
}

export class JoinGraph {
  readonly relations: Relation[] = [];
  readonly predicates: Predicate[] = [];
  /** Sets of keys that are all equal: `a.x = b.x AND b.x = c.x` also lets `a` join `c`. */
  readonly classes: Key[][];
  private readonly owners = new Map<ColumnId, Relation>();
  private readonly classOfKey = new Map<string, Key[]>();
  private attached: RelationSet = 0n;

  /** `prepare` is given each relation, and keeps its columns. */
  constructor(
    plan: Plan,
    private readonly prepare: (relation: Plan) => Plan,
  ) {
    this.add(plan);
    this.classes = [...new Set(this.classOfKey.values())];
  }

  ownerOf(id: ColumnId): Relation | undefined {
    return this.owners.get(id);
  }

  private add(plan: Plan): RelationSet {
    if (plan.kind === 'filter' && isReorderable(plan)) return this.addCondition(plan.condition, this.add(plan.input));
    if (plan.kind !== 'join' || !isReorderable(plan)) return this.addRelation(plan).bit;
    const left = this.add(plan.left);
    if (plan.type === 'inner') return this.addCondition(plan.condition, left | this.add(plan.right));

    // A single join fails on a second match, so it must not see rows that the joins before it drop.
    const parts = expressionsOf(plan).flatMap(conjuncts);
    const isFree = plan.type !== 'single' && parts.every((part) => this.mayRunEarly(part));
    const needs = isFree ? parts.reduce((set, part) => set | this.readBy(part), 0n) : left;
    const relation = this.addRelation(plan.right, { join: plan, needs });
    if (plan.mark) this.owners.set(plan.mark.id, relation);
    this.attached |= relation.bit;
    return left | relation.bit;
  }

  private addRelation(plan: Plan, attachment?: Relation['attachment']): Relation {
    const relation = { plan: this.prepare(plan), bit: 1n << BigInt(this.relations.length), attachment };
    this.relations.push(relation);
    for (const id of idsOf(plan)) this.owners.set(id, relation);
    return relation;
  }

  private addCondition(whole: Expression, joined: RelationSet): RelationSet {
    for (const condition of conjuncts(whole)) {
      const keys = isCall(condition, '=') ? condition.args.flatMap((side) => this.asKey(side) ?? []) : [];
      if (keys.length === 2 && keys[0].bit !== keys[1].bit) this.equate(keys[0], keys[1]);
      else {
        const reads = this.readBy(condition);
        this.predicates.push({ condition, reads, needs: this.mayRunEarly(condition) ? reads : joined });
      }
    }
    return joined;
  }

  /** A condition that can throw waits for the joins that it followed, unless it is what links two relations. */
  private mayRunEarly(condition: Expression): boolean {
    if (isHarmless(condition)) return true;
    const isOneSided = (side: Expression): boolean => new Set(readsOf(side).map((id) => this.owners.get(id))).size <= 1;
    return isComparison(condition) && condition.args.every(isOneSided);
  }

  private asKey(expression: Expression): Key | undefined {
    const bit = this.readBy(expression);
    return countOf(bit) === 1 && (bit & this.attached) === 0n ? { expression, bit } : undefined;
  }

  private equate(a: Key, b: Key): void {
    const [first, second] = [a, b].map((key) => this.classOfKey.get(keyOf(key.expression)) ?? [key]);
    if (first === second) return;
    const merged = [...first, ...second];
    for (const { expression } of merged) this.classOfKey.set(keyOf(expression), merged);
  }

  private readBy(expression: Expression): RelationSet {
    return readsOf(expression).reduce((set, id) => set | (this.owners.get(id)?.bit ?? 0n), 0n);
  }
}
