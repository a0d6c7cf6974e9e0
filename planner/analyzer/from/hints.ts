/** Applies the hints of one SELECT. A hint never changes rows, so one that cannot apply is only a warning. */
import { quoteName } from '../../errors.js';
import type { Hint, Plan } from '../../logical/plan.js';
import type * as syntax from '../../sql/syntax.js';
import type { QueryContext } from '../analysis.js';
import { bindExpression } from '../expression/bind.js';
import type { Relation } from '../relation.js';
import { sameName } from '../scope.js';
import { ordinalOf } from '../select/positions.js';
import { stemOf } from './tables.js';

type Strategy = 'broadcast' | 'shuffle' | 'nestedLoop';

/** Hint names are in upper case, so none is a property of Object. */
const STRATEGIES: Readonly<Record<string, Strategy | undefined>> = {
  BROADCAST: 'broadcast',
  BROADCASTJOIN: 'broadcast',
  MAPJOIN: 'broadcast',
  SHUFFLE_HASH: 'shuffle',
  MERGE: 'shuffle',
  MERGEJOIN: 'shuffle',
  SHUFFLE_MERGE: 'shuffle',
  SHUFFLE_REPLICATE_NL: 'nestedLoop',
};
export const PARTITIONINGS = ['REPARTITION', 'REPARTITION_BY_RANGE', 'REBALANCE', 'COALESCE'];

interface Target {
  readonly hint: string;
  readonly strategy: Strategy;
  readonly table: string;
  isFound: boolean;
}

export class Hints {
  private readonly targets: Target[];

  constructor(
    private readonly hints: readonly syntax.Hint[],
    private readonly context: QueryContext,
  ) {
    this.targets = hints.flatMap(({ name: hint, args }) => {
      const strategy = STRATEGIES[hint];
      return strategy ? args.map((arg) => ({ hint, strategy, table: tableOf(arg), isFound: false })) : [];
    });
  }

  /** Puts a join hint on an item of FROM, if one names it. */
  mark(node: syntax.Relation, relation: Relation): Relation {
    const name = this.targets.length > 0 && nameOf(node);
    const targets = name ? this.targets.filter(({ table }) => sameName(table, name)) : [];
    for (const target of targets) target.isFound = true;
    if (targets.length === 0) return relation;
    for (const { hint, table, strategy } of targets) {
      if (strategy !== targets[0].strategy) this.ignore(`${hint}(${table})`, `${targets[0].hint} comes first`);
    }
    return withHint(relation, { name: targets[0].strategy });
  }

  /** Applies the hints that concern the result, and warns of those that found no use. */
  finish(result: Relation): Relation {
    for (const { hint, table, isFound } of this.targets) {
      if (!isFound) this.ignore(`${hint}(${table})`, `its FROM has nothing named ${quoteName(table)}`);
    }
    return this.hints.reduceRight((relation, hint) => {
      const strategy = STRATEGIES[hint.name];
      if (strategy) return hint.args.length > 0 ? relation : withHint(relation, { name: strategy });
      if (PARTITIONINGS.includes(hint.name)) return this.partition(relation, hint);
      this.ignore(hint.name, 'tsql does not know it');
      return relation;
    }, result);
  }

  private partition(relation: Relation, { name, args }: syntax.Hint): Relation {
    const partitions = args.length > 0 ? ordinalOf(args[0]) : undefined;
    const asksForNone = partitions !== undefined && partitions < 1;
    if (asksForNone || isSorted(relation.plan)) {
      this.ignore(name, asksForNone ? 'it asks for no partitions' : 'it would undo the ORDER BY');
      return relation;
    }
    const site = { context: this.context, clause: 'FROM', scope: relation.scope } as const;
    const keys = args.slice(partitions === undefined ? 0 : 1).map((arg) => bindExpression(arg, site));
    return withHint(relation, { name: name === 'COALESCE' ? 'coalesce' : 'repartition', partitions, keys });
  }

  private ignore(hint: string, reason: string): void {
    this.context.analysis.warn(`The hint ${hint} is ignored: ${reason}.`);
  }
}

function isSorted(plan: Plan): boolean {
  return plan.kind === 'sort' || (plan.kind === 'project' && plan.input.kind === 'sort');
}

function withHint({ plan, scope }: Relation, hint: Hint['hint']): Relation {
  return { plan: { kind: 'hint', input: plan, hint }, scope };
}

function tableOf(arg: syntax.Expression): string {
  if (arg.kind === 'reference') return arg.name[arg.name.length - 1];
  return arg.kind === 'literal' ? String(arg.value) : '';
}

function nameOf(node: syntax.Relation): string | undefined {
  if (node.kind !== 'lateralView' && 'alias' in node && node.alias) return node.alias.name;
  if (node.kind === 'file') return stemOf(node.path);
  return node.kind === 'table' ? node.name.at(-1) : undefined;
}
