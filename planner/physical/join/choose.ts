/** The first choice of strategy and build side, from hints and estimates. */
import type { Join, Plan } from '../../logical/plan.js';
import type { PlanningContext } from '../context.js';
import type { Side } from '../plan.js';
import { formatBytes, type Size } from '../stages.js';

export interface Choice {
  readonly strategy: 'broadcast' | 'shuffle' | 'nestedLoop';
  readonly side: Side;
  readonly hinted: boolean;
  readonly reason: string;
}

const SIDES: readonly Side[] = ['right', 'left'];
/** Beside its columns, each row of a table has slots and a link. */
const INDEX_BYTES_PER_ROW = 12;

/** These give each left row an answer of its own, so the left side must be the one that probes. */
export function canBuild(join: Join, side: Side): boolean {
  return side === 'right' || !(join.type === 'single' || join.type === 'mark' || join.nullAware || join.nearest);
}

export function tableBytes({ rows, bytes }: Size): number {
  return bytes + rows * INDEX_BYTES_PER_ROW;
}

/** The largest table that fits memory beside the others that a stage may hold. */
export function broadcastRoom({ runner }: PlanningContext): number {
  return Math.min(runner.memoryLimit / 6, runner.freeBytes() / 3);
}

/** In shared memory a broadcast copies nothing, so by default it is worth it whenever it fits. */
export function broadcastThreshold(context: PlanningContext): number {
  return Math.min(context.settings.broadcastThreshold ?? Infinity, broadcastRoom(context));
}

export function chooseJoin(join: Join, sizes: Record<Side, Size>, hasKeys: boolean, context: PlanningContext): Choice {
  const bySize = SIDES.filter((side) => canBuild(join, side)).sort(
    (a, b) => tableBytes(sizes[a]) - tableBytes(sizes[b]),
  );
  const hinted = hintedChoice(join, bySize, hasKeys, context);
  if (hinted) return hinted;

  const [side] = bySize;
  const { bytes } = sizes[side];
  const threshold = broadcastThreshold(context);
  const why = `the ${side} side ${bySize.length > 1 ? 'is the smaller' : 'must be built'}, about ${formatBytes(bytes)}`;
  const choose = (strategy: Choice['strategy'], reason: string): Choice => ({ strategy, side, hinted: false, reason });
  if (!hasKeys) return choose('broadcast', `there is no equality to partition by; ${why}`);
  if (threshold < 0) return choose('shuffle', `broadcasts are turned off; ${why}`);
  if (bytes <= threshold)
    return choose('broadcast', `${why}, within the broadcast threshold of ${formatBytes(threshold)}`);
  return choose('shuffle', `${why}, over the broadcast threshold of ${formatBytes(threshold)}`);
}

function hintedChoice(
  join: Join,
  bySize: readonly Side[],
  hasKeys: boolean,
  context: PlanningContext,
): Choice | undefined {
  let choice: Choice | undefined;
  for (const strategy of ['broadcast', 'shuffle', 'nestedLoop'] as const) {
    const hinted = SIDES.filter((side) => hintsOn(join[side]).includes(strategy));
    if (hinted.length === 0) continue;
    const side = bySize.find((one) => hinted.includes(one)) ?? (strategy === 'broadcast' ? undefined : bySize[0]);
    const obstacle =
      (choice && `a ${choice.strategy} hint comes first`) ||
      (!side && 'this kind of join can only build its right side') ||
      (strategy === 'shuffle' && !hasKeys && 'the join has no equality to partition by') ||
      (strategy === 'nestedLoop' && (join.nearest || join.nullAware) && 'this kind of join needs its index');
    if (obstacle) context.warn(`A ${strategy} hint on a join is not followed: ${obstacle}.`);
    else if (side) choice = { strategy, side, hinted: true, reason: `a hint asks for it; the ${side} side is built` };
  }
  return choice;
}

function hintsOn(plan: Plan): string[] {
  if (plan.kind === 'hint') return [plan.hint.name, ...hintsOn(plan.input)];
  return 'input' in plan ? hintsOn(plan.input) : [];
}
