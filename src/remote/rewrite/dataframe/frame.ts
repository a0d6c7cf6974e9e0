/**
 * A DataFrame on its way to SQL. Each step is a SELECT over the one before. Names, qualifiers and the ties of
 * `df.col()` are kept here, in the analyzer's own Scope, and Spark sees one table whose columns all differ in name.
 */
import { sameName, type Scope } from '../../../../planner/analyzer/scope.js';
import { type Column, type ColumnId, newColumn } from '../../../../planner/logical/expression.js';
import type * as syntax from '../../../../planner/sql/syntax.js';
import { VOID } from '../../../../planner/types.js';
import { derived, itemsOf, NULL, reference, select } from '../tree.js';

export interface Frame {
  readonly scope: Scope;
  /** The columns as they were before the last projections, which a filter or a sort may still read. */
  readonly earlier?: readonly Scope[];
  /** Gives the keys that the rows have just been sorted by. */
  readonly order?: (input: Input) => Promise<syntax.SortItem[]>;
  /** A query that has at least the wanted columns. It is built on demand, since a later step may want an earlier one. */
  rows(wanted: readonly Column[]): Rows;
}

export interface Rows {
  readonly query: syntax.Query;
  /** What the query gives, by position. */
  readonly columns: readonly Column[];
}

const SUFFIX = '#tsql';

/** Only Spark knows the types. */
export function untypedColumn(name: string): Column {
  return newColumn(name, VOID);
}

export function columnsIn(scope: Scope): Column[] {
  return unique(scope.all.map(({ column }) => column));
}

export function unique(columns: readonly Column[]): Column[] {
  return [...new Map(columns.map((column) => [column.id, column])).values()];
}

/** Takes out of a name that Spark made for an expression what `Input` added to the names of its columns. */
export function withoutSuffixes(name: string): string {
  const withoutAliases = name.replace(new RegExp(`\\b(\\w+)${SUFFIX}\\d+ AS \\1\\b`, 'g'), '$1');
  return withoutAliases.replace(new RegExp(`${SUFFIX}\\d+`, 'g'), '');
}

/** SQL cannot select nothing, so a NULL stands in for no columns. */
export function selectColumns(
  columns: readonly Column[],
  refer: (column: Column) => syntax.Expression,
  from: syntax.Relation,
): Rows & { readonly query: syntax.Select } {
  if (columns.length === 0) return { query: select(itemsOf([NULL]), from), columns: [untypedColumn('')] };
  return { query: select(itemsOf(columns.map((column) => refer(column))), from), columns };
}

/** A frame in the FROM of the next step. A column keeps its name if no other has it, so that subqueries can find it. */
export class Input {
  private readonly names = new Map<ColumnId, string>();
  private readonly read = new Map<ColumnId, Column>();

  constructor(
    readonly frame: Frame,
    readonly alias = '#rows',
  ) {
    const { scope } = frame;
    for (const { name, column } of scope.visible) {
      const isOnlyOne = scope.named(name).every((other) => other.column.id === column.id);
      if (isOnlyOne && !this.names.has(column.id)) this.names.set(column.id, name);
    }
  }

  /** @param written The user's spelling, which shows in the names of expressions. */
  readonly refer = (column: Column, written?: string): syntax.Reference => {
    this.read.set(column.id, column);
    const name = this.nameOf(column, written);
    return reference(this.alias, written !== undefined && sameName(written, name) ? written : name);
  };

  /** Undoes `refer`. */
  columnOf({ name: [alias, name] }: syntax.Reference): Column | undefined {
    if (alias !== this.alias) return undefined;
    return [...this.read.values()].find((column) => sameName(this.nameOf(column), name));
  }

  /** Has the frame's columns, all that have been referred to, and these. */
  relation(wanted: readonly Column[] = []): syntax.Derived {
    const { query, columns } = this.frame.rows(
      unique([...columnsIn(this.frame.scope), ...this.read.values(), ...wanted]),
    );
    const seen = new Set<ColumnId>();
    const names = columns.map((column, i) => {
      const isRepeat = seen.has(column.id);
      seen.add(column.id);
      return isRepeat ? `#repeat ${i}` : this.nameOf(column);
    });
    return derived(query, { name: this.alias, columns: names });
  }

  select(columns: readonly Column[]): Rows & { readonly query: syntax.Select } {
    return selectColumns(columns, this.refer, this.relation(columns));
  }

  private nameOf({ id, name }: Column, written = name): string {
    if (!this.names.has(id)) this.names.set(id, `${written}${SUFFIX}${this.names.size}`);
    return this.names.get(id)!;
  }
}
