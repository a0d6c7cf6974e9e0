/** The first choice of strategy and build side, from hints and estimates. */
import type { Join, Plan } from '../../logical/plan.js';
import type { PlanningContext } from '../context.js';
import type { Side } from '../plan.js';
import { formatBytes, type Size } from '../stages.js';
import { otherSide } from './sides.js';

export interface Choice {
  readonly strategy: 'broadcast' | 'shuffle' | 'nestedLoop';
  readonly side: Side;
  readonly hinted: boolean;
  /** The largest build side to broadcast, once its true size is known. A hint has none. */
  readonly threshold?: number;
  readonly reason: string;
}

export interface JoinFacts {
  readonly sizes: Readonly<Record<Side, Size>>;
  readonly hasKeys: boolean;
  /** A limit above it may never ask for most of the rows. */
  readonly mayStopEarly: boolean;
  /** Whether this side's keys look close enough together for a direct-address table. */
  isDense(side: Side): boolean;
}

const SIDES: readonly Side[] = ['right', 'left'];
/** Beside its columns, each row of a table has slots and a link. */
const INDEX_BYTES_PER_ROW = 12;
/** With its index, a table of this many bytes of rows is about as large as a processor's shared cache. */
const CACHED_BYTES = 2 ** 24;
const NARROW_ROW_BYTES = 64;

/** These give each left row an answer of its own, so the left side must be the one that probes. */
export function canBuild(join: Join, side: Side): boolean {
  return side === 'right' || !(join.type === 'single' || join.type === 'mark' || join.nullAware || join.nearest);
}

export function tableBytes({ rows, bytes }: Size): number {
  return bytes + rows * INDEX_BYTES_PER_ROW;
}

/** The largest table that fits memory beside the others that a stage may hold. */
export function broadcastRoom({ runner }: PlanningContext): number {
  return Math.min(runner.memoryLimit / 4, runner.freeBytes() / 3);
}

/**
 * In shared memory a broadcast copies nothing, so it is worth it while it fits. But every probe of a large hash table
 * misses the cache several times, which costs more than shuffling narrow rows that need not go to disk.
 */
function thresholdFor(side: Side, { sizes, isDense, mayStopEarly }: JoinFacts, context: PlanningContext): number {
  const { rows, bytes } = sizes[otherSide(side)];
  const isCheapToShuffle = bytes <= Math.min(rows * NARROW_ROW_BYTES, context.runner.memoryLimit / 8) && !mayStopEarly;
  return context.settings.broadcastThreshold ?? (isCheapToShuffle && !isDense(side) ? CACHED_BYTES : Infinity);
}

export function chooseJoin(join: Join, facts: JoinFacts, context: PlanningContext): Choice {
  const { sizes, hasKeys } = facts;
  const bySize = SIDES.filter((side) => canBuild(join, side)).sort(
    (a, b) => tableBytes(sizes[a]) - tableBytes(sizes[b]),
  );
  const hinted = hintedChoice(join, bySize, hasKeys, context);
  if (hinted) return hinted;

  const [side] = bySize;
  const { bytes } = sizes[side];
  const threshold = Math.min(thresholdFor(side, facts, context), broadcastRoom(context));
  const why = `the ${side} side ${bySize.length > 1 ? 'is the smaller' : 'must be built'}, about ${formatBytes(bytes)}`;
  const choose = (strategy: Choice['strategy'], reason: string): Choice => ({
    strategy,
    side,
    hinted: false,
    threshold,
    reason,
  });
  if (!hasKeys) return choose('broadcast', `there is no equality to partition by; ${why}`);
  if (threshold < 0) return choose('shuffle', `broadcasts are turned off; ${why}`);
  const limit = `the broadcast threshold of ${formatBytes(threshold)}`;
  return bytes <= threshold
    ? choose('broadcast', `${why}, within ${limit}`)
    : choose('shuffle', `${why}, over ${limit}`);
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
