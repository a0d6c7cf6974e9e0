/** The views that one request defines for its SQL: a name for each source that the engine knows and Spark does not. */
import { printSql } from '../../planner/sql/print.js';
import type { Name, Statement } from '../../planner/sql/syntax.js';
import type { Source } from './cluster-table.js';
import type { Relation } from './connect/messages.js';

const VIEW_NAME = /\btsql_view_\d+\b/g;

interface Definition extends Source {
  /** The names in its SQL. */
  readonly reads?: readonly string[];
}

export class Views {
  /** Each comes after those that it reads. */
  private readonly definitions = new Map<string, Definition>();

  add(source: Source): Name {
    let loading: Promise<Relation> | undefined;
    return this.define({ outline: source.outline, load: () => (loading ??= source.load()) });
  }

  addQuery(statement: Statement): Name {
    const { text } = printSql(statement);
    const outline = { sql: { text } };
    return this.define({ outline, load: () => Promise.resolve(outline), reads: text.match(VIEW_NAME) ?? [] });
  }

  /** The statement, with just the views that it needs. */
  around(statement: Statement): Source {
    const { text } = printSql(statement);
    const needed = new Set(text.match(VIEW_NAME));
    for (const name of needed) for (const inner of this.definitions.get(name)?.reads ?? []) needed.add(inner);
    const views = [...this.definitions].filter(([name]) => needed.has(name));

    function relationOf(inputs: readonly Relation[]): Relation {
      const root = { sql: { text } };
      const named = inputs.map((input, i) => ({ named: { input, name: views[i][0] } }));
      return named.length === 0 ? root : { withViews: { root, views: named } };
    }
    async function load(): Promise<Relation> {
      const inputs: Relation[] = [];
      for (const [, view] of views) inputs.push(await view.load());
      return relationOf(inputs);
    }
    return { outline: relationOf(views.map(([, view]) => view.outline)), load };
  }

  private define(definition: Definition): Name {
    const name = `tsql_view_${this.definitions.size + 1}`;
    this.definitions.set(name, definition);
    return [name];
  }
}
