/** What the clauses of one SELECT share while they are bound. */
import type { Column, ColumnId, Expression } from '../../logical/expression.js';
import { rewriteExpression } from '../../logical/walk-expression.js';
import { expressionsOf } from '../../logical/walk-plan.js';
import type * as syntax from '../../sql/syntax.js';
import type { Analysis, QueryContext } from '../analysis.js';
import { freeColumns } from '../correlation.js';
import { findInScope } from '../expression/references.js';
import type { Clause, Resolver, Site } from '../expression/site.js';
import type { Generator } from '../from/generators.js';
import { Scope } from '../scope.js';
import { Aggregates } from './aggregates.js';
import { Windows } from './windows.js';

/** A column of the select list. */
export interface Output {
  readonly name: string;
  /** Stands for the value wherever another clause, or a later item, names it. */
  readonly column: Column;
  readonly expression: Expression;
  /** Set if the item only passes on a column of FROM. */
  readonly qualifier?: syntax.Name;
  readonly item: syntax.SelectItem;
}

export class Block {
  readonly analysis: Analysis;
  readonly aggregates: Aggregates;
  readonly windows: Windows;
  readonly generators: Generator[] = [];
  readonly outputs: Output[] = [];
  private readonly outputsById = new Map<ColumnId, Output>();
  private outputScope?: Scope;

  /** @param input The columns of FROM. */
  constructor(
    readonly input: Scope,
    readonly context: QueryContext,
    windows: readonly syntax.NamedWindow[] = [],
  ) {
    this.analysis = context.analysis;
    this.aggregates = new Aggregates(this.analysis.equivalence);
    this.windows = new Windows(windows, this.analysis.equivalence);
  }

  addOutput(output: Output): void {
    this.outputs.push(output);
    this.outputsById.set(output.column.id, output);
  }

  outputOf(id: ColumnId): Output | undefined {
    return this.outputsById.get(id);
  }

  /** A site that takes neither aggregates nor windows. */
  site(clause: Clause, resolver: Resolver): Site {
    return { context: this.context, clause, scope: this.input, resolver };
  }

  findInput(node: syntax.Reference): Expression | undefined {
    return findInScope(node, this.input, this.analysis);
  }

  /** Call this only when the select list is complete. */
  findOutput(node: syntax.Reference): Expression | undefined {
    return node.skipsAliases ? undefined : findInScope(node, this.outputNames, this.analysis);
  }

  get outputNames(): Scope {
    this.outputScope ??= new Scope(
      this.outputs.map((output) => ({ name: output.name, qualifier: [], column: standIn(output) })),
    );
    return this.outputScope;
  }

  /** Writes out the items of the select list that the expression names. */
  inlineAliases(expression: Expression): Expression {
    return rewriteExpression(
      expression,
      (part) => (part.kind === 'column' && this.outputOf(part.id)?.expression) || part,
    );
  }

  /** Whether the expression reads a column that passes `test`, itself or through aliases and windows. */
  reads(expression: Expression, test: (id: ColumnId) => boolean): boolean {
    const ids = new Set(freeColumns(expression).map(({ id }) => id));
    for (const id of ids) {
      if (test(id)) return true;
      for (const column of this.definitionOf(id).flatMap(freeColumns)) ids.add(column.id);
    }
    return false;
  }

  readsAggregate(expression: Expression): boolean {
    return this.reads(expression, (id) => this.aggregates.has(id));
  }

  readsWindow(expression: Expression): boolean {
    return this.reads(expression, (id) => this.windows.nodes.has(id));
  }

  private definitionOf(id: ColumnId): Expression[] {
    const [output, window] = [this.outputOf(id), this.windows.nodes.get(id)];
    if (output) return [output.expression];
    return window ? expressionsOf(window) : [];
  }
}

/** An item that is only a column needs no step to compute it. */
export function standIn({ column, expression }: Output): Column {
  return expression.kind === 'column' ? expression : column;
}
