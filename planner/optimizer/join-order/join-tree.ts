/** Candidate join orders, and what each would cost. */
import type { Expression } from '../../logical/expression.js';
import { estimate } from '../estimate.js';
import {
  estimateExpression,
  unknownColumn,
  type ColumnEstimate,
  type ColumnEstimates,
} from '../estimation/column-estimate.js';
import { joinRows, matchingOf, type KeyEstimate, type Matching } from '../estimation/join-rows.js';
import { estimateFilter } from '../estimation/selectivity.js';
import { isCall } from '../expression-facts.js';
import {
  countOf,
  isSubset,
  type JoinGraph,
  type Key,
  type Predicate,
  type Relation,
  type RelationSet,
} from './join-graph.js';

export interface JoinTree {
  readonly members: RelationSet;
  /** The relations outside the tree that share a condition with one inside. */
  readonly neighbors: RelationSet;
  readonly rows: number;
  readonly cost: number;
  /** A leaf has a relation, and a join has sides. */
  readonly relation?: Relation;
  readonly sides?: readonly [left: JoinTree, right: JoinTree];
}

/** The time for a row in each role, relative to that of a probe. */
const COST = { build: 3, output: 1, comparedPair: 0.1 };

interface EstimatedKey extends Key {
  readonly estimate: ColumnEstimate;
}

export class JoinTrees {
  readonly leaves: readonly JoinTree[];
  /** In each class, the keys with the fewest values come first: a tree has no more values than any of its keys. */
  private readonly classes: readonly (readonly EstimatedKey[])[];
  private readonly shares: ReadonlyMap<Predicate, number>;
  private readonly matchings = new Map<Relation, Matching>();
  /** The sets of relations that an equality links. */
  private readonly equalities: readonly RelationSet[];

  constructor(private readonly graph: JoinGraph) {
    const columns: ColumnEstimates = (column) => {
      const owner = graph.ownerOf(column.id);
      return owner ? estimate(owner.plan).column(column) : unknownColumn(column.type, 1);
    };
    const estimated = (key: Key): EstimatedKey => ({ ...key, estimate: estimateExpression(key.expression, columns) });
    this.classes = graph.classes.map((keys) =>
      keys.map(estimated).sort((a, b) => a.estimate.distinct - b.estimate.distinct),
    );
    this.shares = new Map(
      graph.predicates.map((predicate) => [predicate, estimateFilter(predicate.condition, columns).share]),
    );
    for (const relation of graph.relations) {
      if (relation.attachment) this.matchings.set(relation, matchingOf(relation.attachment.join, columns));
    }

    // A condition over three relations links no two of them.
    const binary = graph.predicates.filter(({ reads }) => countOf(reads) === 2);
    const classSets = graph.classes.map((keys) => keys.reduce((set, { bit }) => set | bit, 0n));
    this.equalities = [...classSets, ...binary.flatMap(({ condition, reads }) => (isEquality(condition) ? reads : []))];
    const links = [...classSets, ...binary.map(({ reads }) => reads)];
    // In order of size, so that ties fall the same way whatever the order of FROM.
    this.leaves = graph.relations.map((relation) => leafOf(relation, links)).sort((a, b) => b.rows - a.rows);
  }

  /** Whether the result would be right. */
  canJoin(a: JoinTree, b: JoinTree): boolean {
    const [first, second] = [a.relation?.attachment, b.relation?.attachment];
    if (first) return !second && isSubset(first.needs, b.members);
    return !second || isSubset(second.needs, a.members);
  }

  /** Whether the result would be right, and not a cross product that could be avoided. */
  shouldJoin(a: JoinTree, b: JoinTree): boolean {
    if (a.relation?.attachment || b.relation?.attachment) return this.canJoin(a, b);
    return (a.neighbors & b.members) !== 0n || a.neighbors === 0n || b.neighbors === 0n;
  }

  /** `rows` is known if the same relations have been joined in another order. */
  join(a: JoinTree, b: JoinTree, rows?: number): JoinTree {
    const isSwapped = a.relation?.attachment || (!b.relation?.attachment && a.rows < b.rows);
    const [left, right] = isSwapped ? [b, a] : [a, b];
    const members = a.members | b.members;
    rows ??= this.rowsOf(left, right);
    const isHashed = right.relation?.attachment || this.equalities.some((set) => set & a.members && set & b.members);
    const cost = leastCost(a, b, rows) + (isHashed ? 0 : a.rows * b.rows * COST.comparedPair);
    return { members, neighbors: (a.neighbors | b.neighbors) & ~members, rows, cost, sides: [left, right] };
  }

  /** One pair of keys from each class that has keys on both sides. */
  keysBetween(left: JoinTree, right: JoinTree): [EstimatedKey, EstimatedKey][] {
    const pairs: [EstimatedKey, EstimatedKey][] = [];
    for (const keys of this.classes) {
      const first = keys.find(({ bit }) => bit & left.members);
      const second = first && keys.find(({ bit }) => bit & right.members);
      if (first && second) pairs.push([first, second]);
    }
    return pairs;
  }

  /** The predicates that this join is the first to have the relations for. */
  predicatesBetween(left: JoinTree, right: JoinTree): Predicate[] {
    const members = left.members | right.members;
    const isApplied = (needs: RelationSet, side: JoinTree): boolean => !side.relation && isSubset(needs, side.members);
    return this.graph.predicates.filter(
      ({ needs }) => isSubset(needs, members) && !isApplied(needs, left) && !isApplied(needs, right),
    );
  }

  private rowsOf(left: JoinTree, right: JoinTree): number {
    const share = this.predicatesBetween(left, right).reduce((all, next) => all * (this.shares.get(next) ?? 1), 1);
    const keys = this.keysBetween(left, right).map(([a, b]): KeyEstimate => [a.estimate, b.estimate]);
    const matching = (right.relation && this.matchings.get(right.relation)) ?? { keys, rest: 1 };
    const type = right.relation?.attachment?.join.type ?? 'inner';
    return Math.max(1, joinRows(type, left.rows, right.rows, matching) * share);
  }
}

/** The cost of a hash join of two trees that gives `rows`. The smaller side is the one that is built. */
export function leastCost(a: JoinTree, b: JoinTree, rows: number): number {
  return a.cost + b.cost + Math.min(a.rows, b.rows) * COST.build + Math.max(a.rows, b.rows) + rows * COST.output;
}

function leafOf(relation: Relation, links: readonly RelationSet[]): JoinTree {
  const { bit, plan } = relation;
  const linked = links.reduce((set, link) => (link & bit ? set | link : set), 0n);
  return { members: bit, neighbors: linked & ~bit, rows: estimate(plan).rows, cost: 0, relation };
}

function isEquality(condition: Expression): boolean {
  return isCall(condition, '=') || isCall(condition, '<=>');
}
