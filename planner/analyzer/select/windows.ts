/** Collects the window calls of one query, and knows the windows that it names. */
import { quoteName, TsqlError } from '../../errors.js';
import { ONE_ROW } from '../../logical/build.js';
import {
  type AggregateCall,
  type Column,
  type ColumnId,
  type Expression,
  newColumn,
  type SortKey,
} from '../../logical/expression.js';
import { formatExpression } from '../../logical/format.js';
import type { Frame, Plan, Window, WindowItem } from '../../logical/plan.js';
import { expressionsOf } from '../../logical/walk-plan.js';
import type * as syntax from '../../sql/syntax.js';
import type { Equivalence } from '../expression/equivalence.js';
import { sameName } from '../scope.js';
import { didYouMean } from '../suggest.js';

export interface WindowCall {
  readonly call: AggregateCall;
  readonly partitionBy: readonly Expression[];
  readonly orderBy: readonly SortKey[];
  readonly frame: Frame;
}

export class Windows {
  /** Each call as a node of its own, whose input is still to be set. */
  readonly nodes = new Map<ColumnId, Window>();
  /** The window that each call turned out to have, for the names of columns. */
  readonly resolved = new Map<syntax.Call, syntax.WindowSpecification>();
  private readonly columns = new Map<string, Column>();

  constructor(
    private readonly definitions: readonly syntax.NamedWindow[],
    private readonly equivalence: Equivalence,
  ) {}

  add({ call, partitionBy, orderBy, frame }: WindowCall): Column {
    const item: WindowItem = { column: newColumn(formatExpression(call), call.type), expression: call, frame };
    const node: Window = { kind: 'window', input: ONE_ROW, partitionBy, orderBy, functions: [item] };
    const bounds = [frame.start, frame.end].map((bound) => (bound.kind === 'rows' ? bound.offset : bound.kind));
    const key = `${this.sortingOf(node)} ${frame.unit} ${bounds} ${this.keysOf(expressionsOf(node))}`;
    const known = this.columns.get(key);
    if (known) return known;
    this.columns.set(key, item.column);
    this.nodes.set(item.column.id, node);
    return item.column;
  }

  /** Puts calls on top of `input`, in one node for each way of partitioning and ordering. */
  stack(input: Plan, nodes: readonly Window[]): Plan {
    const alike = new Map<string, Window[]>();
    for (const node of nodes) {
      const sorting = this.sortingOf(node);
      if (!alike.get(sorting)?.push(node)) alike.set(sorting, [node]);
    }
    return [...alike.values()].reduce<Plan>(
      (below, group) => ({ ...group[0], input: below, functions: group.flatMap((node) => node.functions) }),
      input,
    );
  }

  specificationOf(window: syntax.Window): syntax.WindowSpecification {
    let current = window;
    for (let steps = 0; current.kind === 'windowName'; steps++) {
      const { name, span } = current;
      const definition = this.definitions.find((candidate) => sameName(candidate.name, name));
      if (!definition || steps > this.definitions.length) {
        const choices = this.definitions.map((choice) => [choice.name]);
        throw new TsqlError('MISSING_WINDOW_SPECIFICATION', {
          message: `No WINDOW clause defines ${quoteName(name)}.`,
          hint: definition ? 'It is defined as itself.' : didYouMean([name], choices),
          span,
        });
      }
      current = definition.window;
    }
    return current;
  }

  private sortingOf({ partitionBy, orderBy }: Window): string {
    const order = orderBy.map((key) => [this.equivalence.keyOf(key.expression), key.descending, key.nullsFirst]);
    return `${this.keysOf(partitionBy)} ${order}`;
  }

  private keysOf(expressions: readonly Expression[]): number[] {
    return expressions.map((expression) => this.equivalence.keyOf(expression));
  }
}
