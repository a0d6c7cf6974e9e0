/**
 * An exchange costs more than a few thousand rows do. So a small table is read as one morsel, and for as long as its
 * rows stay few they are aggregated, sorted and limited where they are. This is right however many they turn out to be.
 */
import type { Plan, Scan } from '../logical/plan.js';
import { estimate } from '../optimizer/estimate.js';
import type { PlanningContext } from './context.js';
import { joinOutputOf } from './join/output.js';
import type { Operator } from './plan.js';

/** Of a morsel, or of the least that is worth threads. */
const SMALL_SHARE = 1 / 4;
const FEW_ROWS = 2 ** 15;

/** Like the other adaptations, it is left out of a plan that is only explained. */
export function isSmallScan(scan: Scan, { settings, runner }: PlanningContext): boolean {
  if (runner.isDryRun || !settings.adaptive || settings.shufflePartitions) return false;
  return estimate(scan).bytes < SMALL_SHARE * Math.min(settings.morselBytes, settings.parallelBytes);
}

/** Whether the plan only picks rows and columns from a small table. */
export function isSmallSelection(plan: Plan, context: PlanningContext): boolean {
  if (plan.kind === 'scan') return isSmallScan(plan, context);
  return (plan.kind === 'project' || plan.kind === 'filter') && isSmallSelection(plan.input, context);
}

/** Whether all its rows come as exactly one morsel, which one task reads. */
export function isOneMorsel(operator: Operator): boolean {
  switch (operator.kind) {
    case 'scan':
      return operator.isOneMorsel;
    case 'exchange':
      return operator.slices?.length === 1;
    case 'join':
      return (
        operator.strategy === 'broadcast' && joinOutputOf(operator).buildRows === 'none' && isOneMorsel(operator.probe)
      );
    case 'aggregate':
      return operator.phase === 'final' && isOneMorsel(operator.input);
    case 'project':
    case 'filter':
    case 'sort':
    case 'window':
      return isOneMorsel(operator.input);
    default:
      return false;
  }
}

export function isOneSmallMorsel(operator: Operator, { runner, settings }: PlanningContext): boolean {
  return !runner.isDryRun && settings.adaptive && operator.estimatedRows <= FEW_ROWS && isOneMorsel(operator);
}
