/** Collects the aggregate calls of one query. Equivalent calls share a column. */
import {
  type AggregateCall,
  type Column,
  type ColumnId,
  type Expression,
  newColumn,
} from '../../logical/expression.js';
import { formatExpression } from '../../logical/format.js';
import type { Item } from '../../logical/plan.js';
import type * as syntax from '../../sql/syntax.js';
import { BIGINT, TINYINT } from '../../types.js';
import type { Equivalence } from '../expression/equivalence.js';

/** `grouping(a)` or `grouping_id(…)`, which can be checked only when the groups are known. */
export interface GroupingCall {
  readonly node: syntax.Call;
  readonly args: readonly Expression[];
  readonly column: Column;
}

export class Aggregates {
  /** The column of each call so far, as often as it was written. */
  readonly mentions: Column[] = [];
  private readonly calls = new Map<number, Item<AggregateCall>>();
  private readonly callsById = new Map<ColumnId, AggregateCall>();
  private readonly groupingCallsByKey = new Map<string, GroupingCall>();
  private readonly groupingIds = new Set<ColumnId>();

  constructor(private readonly equivalence: Equivalence) {}

  get items(): Item<AggregateCall>[] {
    return [...this.calls.values()];
  }

  get groupingCalls(): GroupingCall[] {
    return [...this.groupingCallsByKey.values()];
  }

  get isEmpty(): boolean {
    return this.calls.size === 0 && this.groupingIds.size === 0;
  }

  add(call: AggregateCall): Column {
    const key = this.equivalence.keyOf(call);
    const item = this.calls.get(key) ?? { column: newColumn(formatExpression(call), call.type), expression: call };
    this.calls.set(key, item);
    this.callsById.set(item.column.id, call);
    this.mentions.push(item.column);
    return item.column;
  }

  addGroupingCall(node: syntax.Call, args: readonly Expression[]): Column {
    const key = `${node.name} ${args.map((arg) => this.equivalence.keyOf(arg))}`;
    const type = node.name === 'grouping' ? TINYINT : BIGINT;
    const call = this.groupingCallsByKey.get(key) ?? { node, args, column: newColumn(node.name, type) };
    this.groupingCallsByKey.set(key, call);
    this.groupingIds.add(call.column.id);
    return call.column;
  }

  callOf(id: ColumnId): AggregateCall | undefined {
    return this.callsById.get(id);
  }

  /** Whether the column stands for a call of either kind. */
  has(id: ColumnId): boolean {
    return this.callsById.has(id) || this.groupingIds.has(id);
  }
}
