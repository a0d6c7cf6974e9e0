/** Gets the two sides of a shuffled join into matching partitions, and deals those out as morsels. */
import type { JoinType } from '../../logical/plan.js';
import type { PlanningContext, Stored } from '../context.js';
import { partitioningOf } from '../partitioning.js';
import type { Operator, Side, Slice } from '../plan.js';
import { eachOf, mergeSmall, shuffle, splitAgainIfLarge, splitSkewed, workingBytesOf } from '../shuffle.js';
import { tableBytes } from './choose.js';
import { joinOutputOf } from './output.js';
import type { Key } from './searches.js';
import { otherSide } from './sides.js';

export interface JoinInputs {
  readonly buildSide: Side;
  readonly build: Stored;
  readonly probe: Operator;
}

interface ShuffledJoin {
  readonly type: JoinType;
  readonly keys: readonly Key[];
  mayBuild(side: Side): boolean;
}

export function describeSwap(side: Side, own: Stored, other: Stored): string {
  return `Swapped the build side: the ${side} side has ${own.rows} rows and the ${otherSide(side)} ${other.rows}.`;
}

export class JoinShuffles {
  constructor(
    private readonly join: ShuffledJoin,
    /** What is changed on seeing true sizes is added here. */
    private readonly changes: string[],
    private readonly context: PlanningContext,
  ) {}

  shuffle(side: Side, rows: Operator, count?: number, keys = this.join.keys): Promise<Stored> {
    const columns = keys.map((key) => key[side]);
    return shuffle(rows, columns, this.context, count);
  }

  async arrange({ buildSide, build: stored, probe }: JoinInputs): Promise<JoinInputs> {
    const { context, changes } = this;
    const isPartitioned = stored.distribution.kind === 'hash';
    const partitioned = isPartitioned ? stored : await this.shuffle(buildSide, context.read(stored));
    const build = await splitAgainIfLarge(partitioned, changes, context);
    const aligned = await this.alignedWithProbe({ buildSide, build, probe });
    if (aligned) return { buildSide, build: aligned, probe };

    const probeSide = otherSide(buildSide);
    const probed = await this.shuffle(probeSide, probe, build.partitions.length);
    const shouldSwap = probed.measured && this.join.mayBuild(probeSide) && 2 * tableBytes(probed) < tableBytes(build);
    if (!shouldSwap) return this.sliced(buildSide, build, probed);
    changes.push(describeSwap(buildSide, build, probed));
    return this.sliced(probeSide, probed, build);
  }

  private sliced(buildSide: Side, build: Stored, probed: Stored): JoinInputs {
    const { context, changes } = this;
    const both = build.partitions.map(({ rows, bytes }, i) => ({ rows, bytes: bytes + probed.partitions[i].bytes }));
    const slices = probed.measured
      ? splitSkewed(mergeSmall(both, changes, context), probed, changes, context)
      : eachOf(probed);
    return { buildSide, build, probe: context.read(probed, slices) };
  }

  /** The build side partitioned as the probe side already is, if the probe side can stream through as it stands. */
  private async alignedWithProbe({ buildSide, build, probe }: JoinInputs): Promise<Stored | undefined> {
    const { join, context } = this;
    const partitioning = partitioningOf(probe);
    if (!partitioning?.keys.length || joinOutputOf({ type: join.type, buildSide }).buildRows !== 'none')
      return undefined;
    const probeSide = otherSide(buildSide);
    const keys = partitioning.keys.flatMap((ids) => join.keys.find((key) => ids.includes(key[probeSide].id)) ?? []);
    if (keys.length < partitioning.keys.length) return undefined;

    // A stream is read once, so each table must fit whole.
    const room = workingBytesOf(context);
    const fits = ({ first, end }: Slice): boolean =>
      build.partitions.slice(first, end).reduce((total, { bytes }) => total + bytes, 0) <= room;
    const hasSameKeys = keys.length === join.keys.length && keys.every((key, i) => key === join.keys[i]);
    if (hasSameKeys && build.partitions.length === partitioning.partitions) {
      return partitioning.slices.every(fits) ? build : undefined;
    }
    return build.bytes <= room
      ? this.shuffle(buildSide, context.read(build), partitioning.partitions, keys)
      : undefined;
  }
}
