/**
 * Plans one join. The build side runs first, and its true size then settles the rest: whether it is broadcast or
 * shuffled, whether it stays the build side, and which filters go down to the other side's scans.
 */
import { estimateExpression } from '../../optimizer/estimation/column-estimate.js';
import { estimate } from '../../optimizer/estimate.js';
import { TRUE, type Column, type ColumnId, type Expression } from '../../logical/expression.js';
import { outputOf, type Join, type KeyPair } from '../../logical/plan.js';
import { columnsReadBy } from '../../logical/walk-expression.js';
import { isFloating, isInteger, isNested } from '../../types.js';
import type { PlanningContext, Request, Stored } from '../context.js';
import { isSmallSelection } from '../one-morsel.js';
import type { Operator, RuntimeFilter, Side } from '../plan.js';
import { filtersBelow, filtersForSide } from '../runtime-filters.js';
import { workingBytesOf } from '../shuffle.js';
import { DIRECT_SLOTS_PER_ROW, widthOfRow } from '../sizes.js';
import { formatBytes, type Size } from '../stages.js';
import { broadcastRoom, canBuild, chooseJoin, tableBytes, type Choice } from './choose.js';
import { joinOutputOf } from './output.js';
import { commonKeys, everyPair, findSearches, orient, type Key, type Search } from './searches.js';
import { describeSwap, JoinShuffles, type JoinInputs } from './shuffles.js';
import { otherSide, Sides } from './sides.js';

/** A side this many times larger than the other, and not tiny, is worth the cost of storing the other to swap them. */
const SWAP_FACTOR = 4;
const FEWEST_ROWS_TO_SWAP = 50_000;
const MOST_FILTER_KEYS = 4_000_000;
const PAIRS_WORTH_A_WARNING = 1e9;
const FEW_PARTNERS = 16;
const TINY_SHARE_OF_MORSEL = 1 / 256;

export function planJoin(join: Join, request: Request, context: PlanningContext): Promise<Operator> {
  return new JoinPlanner(join, request, context).plan();
}

function alsoReadBy(searches: readonly Search[], needed: ReadonlySet<ColumnId>): Set<ColumnId> {
  const conditions = searches.flatMap(({ filters, residual }) => [filters.left, filters.right, residual]);
  return columnsReadBy(conditions, new Set(needed));
}

class JoinPlanner {
  private readonly sides: Sides;
  private readonly searches: readonly Search[];
  private readonly keys: readonly Key[];
  private readonly choice: Choice;
  /** What the join and the operators above it read. */
  private readonly needed: ReadonlySet<ColumnId>;
  private readonly shuffles: JoinShuffles;
  private readonly changes: string[] = [];

  constructor(
    private readonly join: Join,
    private readonly request: Request,
    private readonly context: PlanningContext,
  ) {
    this.sides = new Sides(join);
    const isSelective = (keys: readonly KeyPair[]): boolean => this.partnersPerRow(keys) <= FEW_PARTNERS;
    const searches = findSearches(join, { sides: this.sides, binder: context.binder, isSelective });
    this.needed = alsoReadBy(searches, request.needed);
    const sizes = { left: this.estimatedSize('left'), right: this.estimatedSize('right') };
    const keys = commonKeys(searches);
    const isDense = (side: Side): boolean => keys.length === 1 && this.isDense(side, keys[0][side]);
    const mayStopEarly = request.rows !== undefined;
    this.choice = chooseJoin(join, { sizes, hasKeys: keys.length > 0, mayStopEarly, isDense }, context);
    this.searches = this.choice.strategy === 'nestedLoop' ? [everyPair(join)] : searches;
    this.needed = alsoReadBy(this.searches, request.needed);
    this.keys = commonKeys(this.searches);
    const mayBuild = (side: Side): boolean => !this.choice.hinted && canBuild(join, side);
    this.shuffles = new JoinShuffles({ type: join.type, keys: this.keys, mayBuild }, this.changes, context);
  }

  async plan(): Promise<Operator> {
    const { side, strategy } = this.choice;
    const rows = await this.planSide(side, []);
    const first = await (strategy === 'shuffle'
      ? this.shuffles.shuffle(side, rows, this.isTiny() ? 1 : undefined)
      : this.collect(rows));
    const other = otherSide(side);
    const otherRows = await this.planSide(other, this.runtimeFilters(side, first));
    this.warnOfLargeLoop(first.rows, otherRows.estimatedRows);
    if (!this.looksTooLarge(first, otherRows)) return this.joinTo(side, first, otherRows);

    const second = await this.collect(otherRows);
    if (tableBytes(second) >= tableBytes(first)) return this.joinTo(side, first, this.context.read(second));
    this.changes.push(describeSwap(side, first, second));
    return this.joinTo(other, second, this.context.read(first));
  }

  /** Sides that would be merged into one morsel anyway are not cut up first, and so keep the order of their rows. */
  private isTiny(): boolean {
    const { shufflePartitions, morselBytes, adaptive } = this.context.settings;
    const bytes = this.estimatedSize('left').bytes + this.estimatedSize('right').bytes;
    return adaptive && !shufflePartitions && bytes < TINY_SHARE_OF_MORSEL * morselBytes;
  }

  private sourceOf(side: Side, key: Column): Expression {
    return this.sides.itemsOf(side).find((item) => item.column === key)!.expression;
  }

  private isDense(side: Side, key: Column): boolean {
    const { rows, column } = estimate(this.join[side]);
    const { range } = estimateExpression(this.sourceOf(side, key), column);
    if (!isInteger(key.type) && key.type.kind !== 'date') return false;
    return range === undefined || range.max - range.min <= DIRECT_SLOTS_PER_ROW * rows;
  }

  private partnersPerRow(keys: readonly KeyPair[]): number {
    const perKey = (side: Side): number => {
      const { rows, distinct } = estimate(this.join[side]);
      return keys.reduce((partners, key) => partners / Math.max(1, distinct(key[side])), rows);
    };
    return Math.min(perKey('left'), perKey('right'));
  }

  private estimatedSize(side: Side): Size {
    const { rows, bytes } = estimate(this.join[side]);
    const all = outputOf(this.join[side]);
    const kept = [
      ...all.filter(({ id }) => this.needed.has(id)),
      ...this.sides.itemsOf(side).map(({ column }) => column),
    ];
    return { rows, bytes: bytes * Math.min(1, widthOfRow(kept) / Math.max(1, widthOfRow(all))) };
  }

  private async planSide(side: Side, ownFilters: readonly RuntimeFilter[]): Promise<Operator> {
    const items = this.sides.itemsOf(side);
    const needed = columnsReadBy(
      items.map((item) => item.expression),
      new Set(this.needed),
    );
    const filters = [...filtersBelow(items, ownFilters), ...filtersForSide(this.join, side, this.request.filters)];
    return this.context.extend(await this.context.plan(this.join[side], { needed, filters }), this.needed, items);
  }

  private collect(rows: Operator): Promise<Stored> {
    return this.context.store(rows, { kind: 'broadcast' });
  }

  private runtimeFilters(side: Side, build: Stored): RuntimeFilter[] {
    const { probeRows } = joinOutputOf({ type: this.join.type, buildSide: side });
    const keepsUnmatched = probeRows === 'unmatched' || probeRows === 'marked';
    const mostKeys = Math.min(MOST_FILTER_KEYS, workingBytesOf(this.context) / 2);
    if (keepsUnmatched || !this.context.settings.runtimeFilters || build.rows > mostKeys) return [];

    const probe = otherSide(side);
    if (isSmallSelection(this.join[probe], this.context)) return [];
    const { rows, distinct } = estimate(this.join[probe]);
    const dropsMost = this.keys.length === 1 && this.join.type === 'inner' && estimate(this.join).rows < rows / 2;
    const isWorthIt = ({ [probe]: column, nullSafe }: Key): boolean =>
      !nullSafe &&
      !isFloating(column.type) &&
      !isNested(column.type) &&
      (dropsMost || build.rows < rows / 100 || build.rows < 0.7 * distinct(this.sourceOf(probe, column)));
    return this.keys.filter(isWorthIt).map((key) => ({ column: key[probe], stage: build.stage.id, key: key[side] }));
  }

  private warnOfLargeLoop(buildRows: number, probeRows: number): void {
    const isLoop = ({ keys, ranges, filters }: Search): boolean =>
      keys.length + ranges.length === 0 && filters.left === TRUE && filters.right === TRUE;
    if (buildRows * probeRows < PAIRS_WORTH_A_WARNING || !this.searches.some(isLoop)) return;
    const [a, b] = [probeRows, buildRows].map((rows) => Math.round(rows));
    this.context.warn(
      `A join with no equality or range to look rows up by is a nested loop over about ${a} × ${b} rows.`,
    );
  }

  private looksTooLarge(build: Stored, other: Operator): boolean {
    if (!build.measured || this.choice.hinted || !canBuild(this.join, otherSide(this.choice.side))) return false;
    const { estimatedRows: rows, columns } = other;
    const isMuchLarger = tableBytes(build) > SWAP_FACTOR * tableBytes({ rows, bytes: rows * widthOfRow(columns) });
    return isMuchLarger && build.rows >= FEWEST_ROWS_TO_SWAP;
  }

  private async joinTo(side: Side, build: Stored, probe: Operator): Promise<Operator> {
    const { context, choice } = this;
    const planned = choice.strategy === 'shuffle' ? 'shuffle' : 'broadcast';
    // Whatever was planned or hinted, a table that does not fit memory is not broadcast.
    const isFree = build.measured && !choice.hinted && this.keys.length > 0;
    const limit = Math.min(
      broadcastRoom(context),
      isFree ? (choice.threshold ?? Infinity) : planned === 'broadcast' ? Infinity : -1,
    );
    const strategy = !build.ran ? planned : build.bytes <= limit ? 'broadcast' : 'shuffle';
    if (strategy !== planned) {
      const comparison = `${strategy === 'broadcast' ? 'within' : 'over'} the threshold of ${formatBytes(limit)}`;
      this.changes.push(
        `Changed from ${planned} to ${strategy}: the build side is ${formatBytes(build.bytes)}, ${comparison}.`,
      );
    }
    const inputs = { buildSide: side, build, probe };
    return this.create(strategy, strategy === 'broadcast' ? inputs : await this.shuffles.arrange(inputs));
  }

  private create(strategy: 'broadcast' | 'shuffle', { buildSide, build, probe }: JoinInputs): Operator {
    const { join, context } = this;
    const operator = context.create({
      kind: 'join',
      strategy,
      type: join.type,
      buildSide,
      probe,
      build: context.read(build),
      lookups: this.searches.map((search) => orient(search, buildSide)),
      mark: join.mark,
      nearest: join.nearest !== undefined,
      reason: this.choice.reason,
      columns: outputOf(join).filter(({ id }) => this.request.needed.has(id)),
      estimatedRows: estimate(join).rows,
    });
    context.noteAdaptations(operator, this.changes);
    return operator;
  }
}
