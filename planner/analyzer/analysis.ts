/** What lasts for the analysis of one statement, and what a query inherits from the queries around it. */
import { createBindContext } from '../coercion/bind-context.js';
import { limitExceeded } from '../errors.js';
import type { Argument, BindContext } from '../functions.js';
import type { ColumnId, Expression } from '../logical/expression.js';
import type { Settings } from '../settings.js';
import type * as syntax from '../sql/syntax.js';
import { isOn } from '../switches.js';
import type { Table } from '../table.js';
import type { DataType } from '../types.js';
import type { Environment, View } from './catalog.js';
import type { Cached } from './dataframe/host.js';
import { Ties } from './dataframe/ties.js';
import { Equivalence } from './expression/equivalence.js';
import type { Site } from './expression/site.js';
import type { Relation } from './relation.js';
import { paddedAlike } from './text-lengths.js';

const COMPARISONS = ['=', '<=>', '<', '<=', '>', '>='];
const MAX_QUERY_DEPTH = 400;
/** Each mention of a CTE or view is a copy, so thirty of them that each read the last twice would never finish. */
const MAX_QUERIES = 100_000;

/** What a name in FROM stands for. A failure counts only if no CTE hides the name. */
export type Source = { readonly view: View } | { readonly table: Table } | { readonly failure: unknown };

/** Shared by the analysis of a statement and those of the views that it reads. */
class StatementState {
  readonly sources = new Map<syntax.Relation, Source>();
  readonly cached = new Map<syntax.DataFrame, Cached>();
  readonly pivotValues = new Map<syntax.DataFrame, readonly syntax.SelectItem[]>();
  readonly ties = new Ties();
  readonly warnings = new Set<string>();
  readsFileName = false;
  depth = 0;
  queries = 0;
  keys = 0;
}

export class Analysis {
  readonly settings: Settings;
  readonly binding: BindContext;
  readonly equivalence = new Equivalence();
  /** How a node appears in a column's name, where that depends on what the node turned out to mean. */
  readonly labels = new Map<syntax.Expression, string>();
  /** Of operators whose look in a column's name depends on them: `date + 1`, `struct['field']`. */
  readonly operandTypes = new Map<syntax.Expression, readonly DataType[]>();

  constructor(
    readonly environment: Environment,
    readonly statement = new StatementState(),
  ) {
    this.settings = environment.settings;
    this.binding = createBindContext(environment.functions, environment.settings, environment);
  }

  inside(view: View): Analysis {
    const own = { ...this.environment, ...view.environment };
    const followsReader = isOn(this.settings, 'legacy.useCurrentConfigsForView');
    return new Analysis(followsReader ? { ...own, settings: this.settings } : own, this.statement);
  }

  call(name: string, ...args: Argument[]): Expression {
    return this.binding.call(
      name,
      ...(COMPARISONS.includes(name) ? paddedAlike(args as Expression[], this.binding) : args),
    );
  }

  /** A CTE is analyzed at each mention, but warns once. */
  warn(message: string): void {
    if (!this.statement.warnings.has(message)) this.environment.warn(message);
    this.statement.warnings.add(message);
  }

  /** For a Shared or Recursion node. */
  nextKey(): number {
    return ++this.statement.keys;
  }

  /** Runs the analysis of one query, within the limits on how many there are and how deep they nest. */
  nested<T>(work: () => T): T {
    const hint = 'Store a part of it in a table.';
    if (++this.statement.queries > MAX_QUERIES) {
      throw limitExceeded({
        message: `With its views and CTEs written out, this is over ${MAX_QUERIES} queries.`,
        hint,
      });
    }
    if (this.statement.depth >= MAX_QUERY_DEPTH) {
      throw limitExceeded({ message: `Queries, views and CTEs are nested over ${MAX_QUERY_DEPTH} deep.`, hint });
    }
    this.statement.depth++;
    try {
      return work();
    } finally {
      this.statement.depth--;
    }
  }
}

export interface QueryContext {
  readonly analysis: Analysis;
  /** The innermost CTE in scope. */
  readonly commonTable?: CommonTable;
  readonly outer?: Outer;
  readonly isRecursiveStep?: boolean;
}

export interface CommonTable {
  /** In lower case. */
  readonly name: string;
  readonly previous?: CommonTable;
  mention(): Relation;
}

/** The place that a subquery stands in, whose columns it may read. */
export interface Outer {
  readonly site: Site;
  readonly lateral: boolean;
  /** The columns that the subquery has read from there or from further out. */
  readonly read: Set<ColumnId>;
}
