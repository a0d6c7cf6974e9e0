/** From an analyzed plan to a cheaper one that gives the same rows. */
import { createBindContext } from '../coercion/bind-context.js';
import type { FunctionCatalog } from '../functions.js';
import type { Plan } from '../logical/plan.js';
import type { Settings } from '../settings.js';
import { withinStack } from '../within-stack.js';
import { decorrelate } from './decorrelation/decorrelate.js';
import { collectInLists } from './expression-rules/collect-in-lists.js';
import { factorDisjunction } from './expression-rules/factor-disjunction.js';
import { foldConstants } from './expression-rules/fold-constants.js';
import { simplifyConditional } from './expression-rules/simplify-conditional.js';
import { simplifyConnective } from './expression-rules/simplify-connective.js';
import { simplifyNegation } from './expression-rules/simplify-negation.js';
import { unwrapCast } from './expression-rules/unwrap-cast.js';
import { reorderJoins } from './join-order/reorder-joins.js';
import { RuleRunner, type Batch } from './rule.js';
import { aggregateBeforeJoin } from './rules/aggregate-before-join.js';
import { dropNeedlessDistinct } from './rules/drop-needless-distinct.js';
import { dropNeedlessSorts } from './rules/drop-needless-sorts.js';
import { extractCommonExpressions } from './rules/extract-common-expressions.js';
import { filterShared } from './rules/filter-shared.js';
import { flipRightJoin } from './rules/flip-right-join.js';
import { inferFilters } from './rules/infer-filters.js';
import { inlineShared } from './rules/inline-shared.js';
import { leftJoinToAnti } from './rules/left-join-to-anti.js';
import { liftProject } from './rules/lift-project.js';
import { markJoinToSemi } from './rules/mark-join-to-semi.js';
import { mergeFilters } from './rules/merge-filters.js';
import { mergeProjects } from './rules/merge-projects.js';
import { mergeUnions } from './rules/merge-unions.js';
import { outerJoinToInner } from './rules/outer-join-to-inner.js';
import { propagateEmpty } from './rules/propagate-empty.js';
import { pruneColumns } from './rules/prune-columns.js';
import { pushFilterIntoJoin } from './rules/push-filter-into-join.js';
import { pushFilter } from './rules/push-filter.js';
import { pushJoinCondition } from './rules/push-join-condition.js';
import { pushLimit } from './rules/push-limit.js';
import { pushSemiJoin } from './rules/push-semi-join.js';
import { relaxSingleJoin } from './rules/relax-single-join.js';
import { shareRepeatedPlans } from './rules/share-repeated-plans.js';

export interface OptimizeOptions {
  readonly functions: FunctionCatalog;
  readonly settings: Settings;
  readonly warn: (message: string) => void;
}

export interface Optimized {
  readonly plan: Plan;
  /** The names of the rules that changed something. */
  readonly fired: ReadonlySet<string>;
}

const simplify: Batch = {
  name: 'simplify',
  strategy: 'fixedPoint',
  expressionRules: [
    foldConstants,
    simplifyConnective,
    simplifyNegation,
    simplifyConditional,
    unwrapCast,
    factorDisjunction,
    collectInLists,
  ],
  rules: [
    propagateEmpty,
    mergeFilters,
    mergeProjects,
    mergeUnions,
    flipRightJoin,
    relaxSingleJoin,
    outerJoinToInner,
    leftJoinToAnti,
    markJoinToSemi,
    pushFilter,
    pushFilterIntoJoin,
    pushJoinCondition,
    liftProject,
    pushLimit,
    dropNeedlessDistinct,
  ],
};

export const BATCHES: readonly Batch[] = [
  { name: 'prepare', strategy: 'once', rules: [decorrelate, inlineShared, dropNeedlessSorts] },
  simplify,
  { name: 'infer', strategy: 'once', rules: [inferFilters] },
  simplify,
  { name: 'restrict', strategy: 'once', rules: [filterShared, pushSemiJoin] },
  simplify,
  {
    name: 'finish',
    strategy: 'once',
    rules: [reorderJoins, shareRepeatedPlans, aggregateBeforeJoin, extractCommonExpressions, pruneColumns],
  },
];

/** The plan's output columns keep their ids and their order. */
export function optimize(plan: Plan, { functions, settings, warn }: OptimizeOptions): Optimized {
  for (const name of settings.excludedRules) {
    const isRequired = BATCHES.some(({ rules }) => rules.some((rule) => rule.required && rule.name === name));
    if (isRequired) warn(`The optimizer rule ${name} cannot be excluded: queries need it to run.`);
  }
  const runner = new RuleRunner(createBindContext(functions, settings));
  const optimized = withinStack(() => BATCHES.reduce((node, batch) => runner.run(node, batch), plan));
  return { plan: optimized, fired: runner.fired };
}
