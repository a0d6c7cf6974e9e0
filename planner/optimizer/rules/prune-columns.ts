import { isPassThrough, ONE_ROW, select } from '../../logical/build.js';
import type { Column, ColumnId } from '../../logical/expression.js';
import { outputOf, type Item, type Join, type Plan, type Project, type Shared } from '../../logical/plan.js';
import { columnsReadBy, mapSame, withSame } from '../../logical/walk-expression.js';
import { expressionsOf, mapInputs } from '../../logical/walk-plan.js';
import { matchesAtMostOnce } from '../plan-facts.js';
import type { Rule } from '../rule.js';
import { mergeProjects } from './merge-projects.js';

/**
 * What nothing reads is not scanned or computed. A join that only adds such columns is dropped. Every
 * use of shared rows keeps the columns that any use reads, which takes another pass whenever one asks for more.
 */
export const pruneColumns: Rule = {
  name: 'pruneColumns',
  rewrite(plan, context) {
    const sharedPositions = new Map<Shared['key'], Set<number>>();
    for (;;) {
      const pass = new Pruning(sharedPositions, (node) => mergeProjects.rewrite(node, context));
      const pruned = pass.exactly(plan, outputOf(plan));
      if (!pass.isStale) return pruned;
    }
  },
};

/** One pass from the root down. Ids are unique and only read above where they are made, so one set holds all needs. */
class Pruning {
  /** Whether a use of shared rows was pruned before another asked for more. */
  isStale = false;
  private readonly needed = new Set<ColumnId>();
  private readonly sharedSeen = new Set<Shared['key']>();

  constructor(
    private readonly sharedPositions: Map<Shared['key'], Set<number>>,
    private readonly tidy: (node: Plan) => Plan,
  ) {}

  /** For a reader that goes by position. */
  exactly(plan: Plan, columns: readonly Column[]): Plan {
    for (const { id } of columns) this.needed.add(id);
    const pruned = this.prune(plan);
    const selected = select(pruned, columns);
    return isSameSelection(selected, plan) ? plan : this.tidy(selected);
  }

  /** Gives at least the needed columns. */
  private prune(original: Plan): Plan {
    const plan = this.withoutUnreadResults(original);
    switch (plan.kind) {
      case 'shared':
        return this.pruneShared(plan);
      case 'recursion':
        return mapInputs(plan, (input) => this.exactly(input, outputOf(input)));
      case 'union': {
        const isKept = plan.columns.map(this.isNeeded);
        const kept = (node: Plan): Column[] => outputOf(node).filter((_, i) => isKept[i]);
        const inputs = mapSame(plan.inputs, (input) => this.exactly(input, kept(input)));
        return isKept.every(Boolean) ? withSame(plan, { inputs }) : { ...plan, inputs, columns: kept(plan) };
      }
      default:
        if (plan.kind === 'project') return this.pruneProject(plan);
        columnsReadBy(expressionsOf(plan), this.needed);
        return mapInputs(plan, (input) => this.prune(input));
    }
  }

  private pruneProject(plan: Project): Plan {
    // The NULLs that stand in for the right side of an anti join have the ids of that side's columns.
    for (const { column } of plan.items) this.needed.delete(column.id);
    columnsReadBy(expressionsOf(plan), this.needed);
    const input = this.prune(plan.input);
    return plan.items.every(isPassThrough) ? input : this.tidy(withSame(plan, { input }));
  }

  private pruneShared(plan: Shared): Plan {
    const positions = this.sharedPositions.get(plan.key) ?? new Set();
    this.sharedPositions.set(plan.key, positions);
    const before = positions.size;
    const columns = outputOf(plan).filter((column, i) => (this.isNeeded(column) ? positions.add(i) : positions.has(i)));
    this.isStale ||= positions.size > before && this.sharedSeen.has(plan.key);
    this.sharedSeen.add(plan.key);
    return withSame(plan, { input: this.exactly(plan.input, columns) });
  }

  /** Drops what the node itself makes and nothing above it reads. */
  private withoutUnreadResults(plan: Plan): Plan {
    switch (plan.kind) {
      case 'project':
        return withSame(plan, { items: this.neededItems(plan.items) });
      case 'aggregate': {
        const aggregates = this.neededItems(plan.aggregates);
        const isBare = aggregates.length === 0 && plan.groups.length === 0;
        return isBare ? ONE_ROW : withSame(plan, { aggregates });
      }
      case 'window': {
        const functions = this.neededItems(plan.functions);
        return functions.length === 0 ? this.withoutUnreadResults(plan.input) : withSame(plan, { functions });
      }
      case 'join':
        return this.onlyAddsUnreadColumns(plan) ? this.withoutUnreadResults(plan.left) : plan;
      case 'scan':
      case 'values':
      case 'expand': {
        if (plan.columns.every(this.isNeeded)) return plan;
        const kept = <T>(row: readonly T[]): T[] => row.filter((_, i) => this.isNeeded(plan.columns[i]));
        const columns = kept(plan.columns);
        if (plan.kind === 'scan') return { ...plan, columns, fields: kept(plan.fields) };
        if (plan.kind === 'values') return { ...plan, columns, rows: plan.rows.map(kept) };
        return { ...plan, columns, projections: plan.projections.map(kept) };
      }
      default:
        return plan;
    }
  }

  private onlyAddsUnreadColumns(join: Join): boolean {
    if (join.mark) return !this.isNeeded(join.mark);
    const keepsRows = join.type === 'single' || (join.type === 'left' && matchesAtMostOnce(join));
    return keepsRows && !outputOf(join.right).some(this.isNeeded);
  }

  private neededItems<T extends Item>(items: readonly T[]): readonly T[] {
    const kept = items.filter(({ column }) => this.isNeeded(column));
    return kept.length === items.length ? items : kept;
  }

  private readonly isNeeded = ({ id }: Column): boolean => this.needed.has(id);
}

/** Whether dropping a projection and adding one has only made the same node again. */
function isSameSelection(made: Plan, original: Plan): boolean {
  if (made.kind !== 'project' || original.kind !== 'project' || made.input !== original.input) return false;
  const isSame = (item: Item, i: number): boolean => isPassThrough(item) && item.column.id === made.items[i].column.id;
  return made.items.length === original.items.length && made.items.every(isPassThrough) && original.items.every(isSame);
}
