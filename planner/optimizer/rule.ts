/** What a rule is, and how a batch of rules is run. */
import { internalError } from '../errors.js';
import type { BindContext } from '../functions.js';
import type { Expression } from '../logical/expression.js';
import type { Plan } from '../logical/plan.js';
import { mapOperands } from '../logical/walk-expression.js';
import { mapExpressions, mapInputs } from '../logical/walk-plan.js';
import { findFault } from './validate.js';

/**
 * `rewrite` gives the same object when it has nothing to change. A rewritten plan has the same output columns in the
 * same order, and a rewritten expression the same type.
 */
export interface Rule<Node = Plan> {
  readonly name: string;
  /** The plan cannot run without it, so no setting turns it off. */
  readonly required?: boolean;
  rewrite(node: Node, context: BindContext): Node;
}

export interface Batch {
  readonly name: string;
  /** `once` hands each rule the whole plan. `fixedPoint` offers each node to the rules until none changes it. */
  readonly strategy: 'once' | 'fixedPoint';
  readonly rules: readonly Rule[];
  readonly expressionRules?: readonly Rule<Expression>[];
}

/** Rules that undo each other stop here. The plan is right after every step, so stopping only costs speed. */
const MAX_ROUNDS = 100;

interface Walk<Node> {
  readonly batch: Batch;
  readonly rules: readonly Rule<Node>[];
  settleParts(node: Node): Node;
  apply(rule: Rule<Node>, node: Node): Node;
}

export class RuleRunner {
  readonly fired = new Set<string>();
  private readonly settlers = new Map<Batch, (plan: Plan) => Plan>();
  private readonly validating: boolean;

  constructor(private readonly context: BindContext) {
    this.validating = context.settings.conf['spark.sql.planChangeValidation'] === 'true';
  }

  run(plan: Plan, batch: Batch): Plan {
    if (batch.strategy === 'once')
      return this.enabled(batch.rules).reduce((node, rule) => this.apply(rule, node), plan);
    const settle = this.settlers.get(batch) ?? this.planSettler(batch);
    this.settlers.set(batch, settle);
    return settle(plan);
  }

  private planSettler(batch: Batch): (plan: Plan) => Plan {
    const settleExpression: (node: Expression) => Expression = this.settler<Expression>({
      batch,
      rules: this.enabled(batch.expressionRules ?? []),
      settleParts: (node) => mapOperands(node, settleOperand),
      apply: (rule, node) => rule.rewrite(node, this.context),
    });
    const settleOperand = (node: Expression): Expression =>
      node.kind === 'column' || node.kind === 'literal' ? node : settleExpression(node);
    const settlePlan: (plan: Plan) => Plan = this.settler<Plan>({
      batch,
      rules: this.enabled(batch.rules),
      settleParts: (node) => mapExpressions(mapInputs(node, settlePlan), settleOperand),
      apply: (rule, node) => this.apply(rule, node),
    });
    return settlePlan;
  }

  /** Works from the leaves up. A node that no rule changes is settled and never visited again, even in a later run. */
  private settler<Node>(walk: Walk<Node>): (node: Node) => Node {
    const settled = new Set<Node>();
    return (start) => {
      let node = start;
      for (let round = 0; !settled.has(node); round++) {
        node = walk.settleParts(node);
        const rewritten = round < MAX_ROUNDS ? this.firstChange(walk, node) : this.giveUp(walk.batch, node);
        if (rewritten === node) settled.add(node);
        node = rewritten;
      }
      return node;
    };
  }

  private firstChange<Node>(walk: Walk<Node>, node: Node): Node {
    for (const rule of walk.rules) {
      const rewritten = walk.apply(rule, node);
      if (rewritten === node) continue;
      this.fired.add(rule.name);
      return rewritten;
    }
    return node;
  }

  private giveUp<Node>(batch: Batch, node: Node): Node {
    if (this.validating) throw internalError(`The rules of the batch ${batch.name} reach no fixed point.`);
    return node;
  }

  private apply(rule: Rule, plan: Plan): Plan {
    const rewritten = rule.rewrite(plan, this.context);
    if (rewritten === plan) return plan;
    this.fired.add(rule.name);
    const fault = this.validating && findFault(plan, rewritten);
    if (fault) throw internalError(`The rule ${rule.name} made a plan that ${fault}.`);
    return rewritten;
  }

  private enabled<Node>(rules: readonly Rule<Node>[]): Rule<Node>[] {
    const { optimize, excludedRules } = this.context.settings;
    return rules.filter(({ name, required }) => required || (optimize && !excludedRules.includes(name)));
  }
}
