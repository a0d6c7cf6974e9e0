/** Builds the Aggregate of a query, and rewrites the expressions above it to read its columns. */
import { isConstant } from '../../coercion/bind-context.js';
import { quoteName, TsqlError } from '../../errors.js';
import { extend, ONE_ROW } from '../../logical/build.js';
import {
  type AggregateCall,
  type Column,
  type ColumnId,
  columnFor,
  type Expression,
  literal,
  newColumn,
} from '../../logical/expression.js';
import { formatExpression } from '../../logical/format.js';
import { columnsOf, type Item, passThrough, type Plan } from '../../logical/plan.js';
import { mapOperands } from '../../logical/walk-expression.js';
import { BIGINT, BOOLEAN, INT, TINYINT } from '../../types.js';
import { freeColumns, replaceColumns } from '../correlation.js';
import { misplacedGrouping } from '../expression/aggregate-calls.js';
import { FILE_NAME } from '../file-name.js';
import type { GroupingCall } from './aggregates.js';
import type { Block } from './block.js';
import type { Groups } from './group-by.js';

export class Grouping {
  private readonly keys: readonly Item[];
  private readonly sets?: readonly ReadonlySet<number>[];
  /** By the equivalence key of the group's expression. */
  private readonly columns = new Map<number, Column>();
  /** Of the groups that are plain columns. Only these can be read inside a subquery. */
  private readonly plainColumns = new Map<ColumnId, Expression>();
  /** Has a bit for each key that the row's grouping set leaves out, the first key's highest. */
  private readonly groupingId = newColumn('grouping_id', BIGINT);

  constructor(
    { keys, sets }: Groups,
    private readonly block: Block,
  ) {
    this.sets = sets;
    this.keys = keys.map((expression) => {
      if (expression.kind === 'column' && block.input.has(expression.id) && !sets) return passThrough(expression);
      const name = expression.kind === 'column' ? expression.name : formatExpression(expression);
      return { column: columnFor(expression, name), expression };
    });
    for (const { column, expression } of this.keys) {
      this.columns.set(this.keyOf(expression), column);
      if (expression.kind === 'column') this.plainColumns.set(expression.id, column);
    }
  }

  isKey({ id }: Column): boolean {
    return this.plainColumns.has(id);
  }

  /** The mentions of FROM's columns that are neither grouped nor aggregated. */
  ungrouped(expression: Expression): Column[] {
    const groups = new Set(this.columns.values());
    return freeColumns(this.replaceKeys(expression)).filter(
      (column) => (this.block.input.has(column.id) || column.id === FILE_NAME.id) && !groups.has(column),
    );
  }

  /** The expression as it is computed from the groups and aggregates. */
  lift(expression: Expression): Expression {
    const [column] = this.ungrouped(expression);
    if (column) throw this.notGrouped(column, expression);
    const calls = this.block.aggregates.groupingCalls;
    const lifted = this.columns.get(this.keyOf(expression)) ?? this.replaceKeys(expression);
    if (calls.length === 0) return lifted;
    return replaceColumns(lifted, new Map(calls.map((call) => [call.column.id, this.valueOf(call)])));
  }

  /** Call this last, when every clause has added its aggregates. */
  aggregate(input: Plan): Plan {
    const aggregates = this.block.aggregates.items;
    if (this.sets) return this.aggregateSets(input, this.sets, aggregates);
    if (this.keys.length === 0 && aggregates.length === 0) return ONE_ROW;
    return { kind: 'aggregate', input, groups: this.keys, aggregates };
  }

  private keyOf(expression: Expression): number {
    return this.block.analysis.equivalence.keyOf(expression);
  }

  /** Constants stay, since a function may need its argument to be one. */
  private replaceKeys(node: Expression): Expression {
    const column = this.columns.get(this.keyOf(node));
    if (column && !isConstant(node)) return column;
    const replaced = mapOperands(this.regroup(node), (operand) => this.replaceKeys(operand));
    return replaced.kind === 'subquery' ? replaceColumns(replaced, this.plainColumns) : replaced;
  }

  /** ANDs and ORs are flat, so the key `a AND b` has to be found again inside `a AND b AND c`. */
  private regroup(node: Expression): Expression {
    if (node.kind !== 'and' && node.kind !== 'or') return node;
    for (const { expression: key } of this.keys) {
      if (key.kind !== node.kind || key.operands.length >= node.operands.length) continue;
      const parts = new Set(key.operands.map((operand) => this.keyOf(operand)));
      const rest = node.operands.filter((operand) => !parts.delete(this.keyOf(operand)));
      if (parts.size === 0) return { ...node, operands: [key, ...rest] };
    }
    return node;
  }

  /** Each input row is repeated for each set, with NULL for the keys that the set leaves out. */
  private aggregateSets(
    input: Plan,
    sets: readonly ReadonlySet<number>[],
    calls: readonly Item<AggregateCall>[],
  ): Plan {
    const sources = this.keys.map(({ column, expression }) => ({
      column: newColumn(column.name, column.type),
      expression,
    }));
    const read = new Map(calls.flatMap((call) => freeColumns(call.expression)).map((column) => [column.id, column]));
    const copies = new Map([...read].map(([id, { name, type }]) => [id, newColumn(name, type)]));
    const ids = sets.map((set) => this.idOf(set));
    // A set that is written twice gives its groups twice.
    const repeats = new Set(ids).size < ids.length ? [newColumn('grouping_set', INT)] : [];
    const groups = [...columnsOf(this.keys), this.groupingId, ...repeats];
    const projections = sets.map((set, position) => [
      ...sources.map(({ column }, key) => (set.has(key) ? column : literal(null, column.type))),
      literal(ids[position], BIGINT),
      ...repeats.map(() => literal(position, INT)),
      ...read.values(),
    ]);
    return {
      kind: 'aggregate',
      input: {
        kind: 'expand',
        input: extend(input, sources),
        columns: [...groups, ...copies.values()],
        projections,
      },
      groups: groups.map(passThrough),
      aggregates: calls.map((call) => ({
        ...call,
        expression: replaceColumns(call.expression, copies) as AggregateCall,
      })),
    };
  }

  private idOf(set: ReadonlySet<number>): bigint {
    return BigInt.asIntN(
      64,
      this.keys.reduce((id, _, key) => id * 2n + (set.has(key) ? 0n : 1n), 0n),
    );
  }

  private valueOf({ node: { name, span }, args }: GroupingCall): Expression {
    if (!this.sets) throw misplacedGrouping();
    const positions = args.map((arg) => this.keys.findIndex((key) => this.keyOf(key.expression) === this.keyOf(arg)));
    if (name === 'grouping_id') {
      const isEveryKey = positions.length === this.keys.length && positions.every((position, i) => position === i);
      if (args.length === 0 || isEveryKey) return this.groupingId;
      const message = 'grouping_id takes all the keys of GROUP BY in their order, or none.';
      throw new TsqlError('GROUPING_ID_COLUMN_MISMATCH', { message, span });
    }
    if (positions[0] < 0) {
      throw new TsqlError('GROUPING_COLUMN_MISMATCH', { message: 'grouping takes one of the keys of GROUP BY.', span });
    }
    const values = this.sets.filter((set) => !set.has(positions[0])).map((set) => this.idOf(set));
    if (values.length === 0) return literal(0, TINYINT);
    return {
      kind: 'cast',
      input: { kind: 'in', input: this.groupingId, values, type: BOOLEAN },
      mode: 'ansi',
      type: TINYINT,
    };
  }

  private notGrouped(column: Column, expression: Expression): TsqlError {
    const output = this.block.outputs.find((candidate) => candidate.expression === expression);
    const name = this.block.input.visible.find((named) => named.column.id === column.id)?.name ?? column.name;
    const code = this.keys.length === 0 && !this.sets ? 'MISSING_GROUP_BY' : 'MISSING_AGGREGATION';
    return new TsqlError(
      expression.kind === 'subquery' ? 'SCALAR_SUBQUERY_IS_IN_GROUP_BY_OR_AGGREGATE_FUNCTION' : code,
      {
        message: `The column ${quoteName(name)} has many values in each group.`,
        hint: 'Add it to GROUP BY, or put it in an aggregate function such as any_value.',
        span: output?.item.span,
      },
    );
  }
}
