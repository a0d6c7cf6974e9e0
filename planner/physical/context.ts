import type { BindContext } from '../functions.js';
import { newColumn, type Column, type ColumnId, type Expression } from '../logical/expression.js';
import { formatExpression } from '../logical/format.js';
import { outputOf, passThrough, type Item, type Plan } from '../logical/plan.js';
import type { Settings } from '../settings.js';
import type { Table } from '../table.js';
import { widthOfRow } from './sizes.js';
import type { Distribution, Exchange, Operator, OperatorId, RuntimeFilter, Slice } from './plan.js';
import type { Stage, StageRunner, StoredSize } from './stages.js';

/** What the operators above ask of a part of the plan. */
export interface Request {
  /** It may give other columns too. */
  readonly needed: ReadonlySet<ColumnId>;
  /** It may drop the rows that fail these. */
  readonly filters: readonly RuntimeFilter[];
  /** It may stop after this many rows. */
  readonly rows?: number;
}

export function requestAll(plan: Plan): Request {
  return { needed: new Set(outputOf(plan).map((column) => column.id)), filters: [] };
}

/** A stage that has been run. */
export interface Stored extends StoredSize {
  readonly stage: Stage;
  readonly distribution: Distribution;
  /** False where the query is only being explained, and the sizes are estimates. */
  readonly ran: boolean;
  /** Whether the rest of the plan should adapt to these sizes. */
  readonly measured: boolean;
}

export interface PlanningOptions {
  readonly runner: StageRunner;
  readonly binder: BindContext;
  warn(message: string): void;
}

type Unnumbered<T> = T extends Operator ? Omit<T, 'id'> : never;

/** The state of planning one query. */
export class PlanningContext {
  readonly stages: Stage[] = [];
  readonly tables = new Map<OperatorId, Table>();
  /** What was changed on seeing true sizes, by the operator that it concerns. */
  readonly adaptations = new Map<OperatorId, string[]>();
  /** The rows of Shared nodes and of the last round of recursions, by key. */
  readonly shared = new Map<number, Stored>();
  readonly rounds = new Map<number, Stored>();
  readonly settings: Settings;
  readonly runner: StageRunner;
  readonly binder: BindContext;
  readonly warn: (message: string) => void;
  private lastOperator = 0;

  constructor(
    options: PlanningOptions,
    /** Plans any part of the query, running the stages that it depends on. */
    readonly plan: (plan: Plan, request: Request) => Promise<Operator>,
  ) {
    ({ runner: this.runner, binder: this.binder, warn: this.warn } = options);
    this.settings = options.binder.settings;
  }

  create<T extends Unnumbered<Operator>>(operator: T): T & { readonly id: OperatorId } {
    return { ...operator, id: ++this.lastOperator };
  }

  noteAdaptations(operator: Operator, changes: readonly string[]): void {
    if (changes.length > 0)
      this.adaptations.set(operator.id, [...(this.adaptations.get(operator.id) ?? []), ...changes]);
  }

  project(input: Operator, items: readonly Item[]): Operator {
    const keeps = ({ column, expression }: Item, i: number): boolean =>
      column.id === input.columns[i].id && expression.kind === 'column' && expression.id === column.id;
    if (items.length === input.columns.length && items.every(keeps)) return input;
    const columns = items.map((item) => item.column);
    const expressions = items.map((item) => item.expression);
    return this.create({ kind: 'project', input, columns, expressions, estimatedRows: input.estimatedRows });
  }

  /** Exactly these columns. */
  select(input: Operator, columns: readonly Column[]): Operator {
    return this.project(input, columns.map(passThrough));
  }

  /** The needed columns of the input, and then those of `items` that are not among them. */
  extend(input: Operator, needed: ReadonlySet<ColumnId>, items: readonly Item[]): Operator {
    const kept = input.columns.filter((column) => needed.has(column.id)).map(passThrough);
    return this.project(input, [...new Map([...kept, ...items].map((item) => [item.column.id, item])).values()]);
  }

  addStage(root: Operator, distribution?: Distribution, { retained = false } = {}): Stage {
    const stage = { id: this.stages.length + 1, root, distribution, tables: this.tables, retained };
    this.stages.push(stage);
    return stage;
  }

  /** Ends a stage at `root`, and runs it. */
  async store(root: Operator, distribution: Distribution, options?: { retained: boolean }): Promise<Stored> {
    const stage = this.addStage(root, distribution, options);
    const size = await this.runner.store(stage);
    const ran = size !== undefined;
    const measured = ran && this.settings.adaptive;
    return { ...(size ?? estimatedSize(root, distribution)), stage, distribution, ran, measured };
  }

  read(stored: Stored, slices?: readonly Slice[], columns = stored.stage.root.columns): Exchange {
    const { stage, distribution, rows } = stored;
    return this.create({ kind: 'exchange', stage: stage.id, distribution, slices, columns, estimatedRows: rows });
  }
}

function estimatedSize({ estimatedRows: rows, columns }: Operator, distribution: Distribution): StoredSize {
  const bytes = rows * widthOfRow(columns);
  const count = 'partitions' in distribution ? distribution.partitions : 1;
  return {
    rows,
    bytes,
    partitions: Array.from({ length: count }, () => ({ rows: rows / count, bytes: bytes / count })),
  };
}

/** An item that makes the expression a column, if it is not one already. */
export function asItem(expression: Expression): Item {
  if (expression.kind === 'column') return passThrough(expression);
  return { column: newColumn(formatExpression(expression), expression.type), expression };
}
