/**
 * Over small tables in memory, planning takes longer than running. So a query whose text comes again keeps its tree,
 * and where it can, its optimized plan. Every run still reads the tables and computes its rows.
 */
import { analyze } from '../../planner/analyzer/analyze.js';
import { parseStatements } from '../../planner/sql/parse.js';
import type { Query, Statement } from '../../planner/sql/syntax.js';
import type { Execution, Planned } from '../execution.js';
import type { QueryOptions } from '../options.js';
import { textOfParameter } from '../parameters.js';
import { Template } from './template.js';
import { Witness } from './witness.js';

const MOST_TEXTS = 64;
const LONGEST_TEXT = 10_000;

export class Repeats {
  /** The oldest first. */
  private readonly trees = new Map<string, Query>();
  /** For each query that has come again. */
  private readonly templates = new WeakMap<Query, Template | 'wanted' | 'impossible'>();

  parse(text: string, params: QueryOptions['params']): Statement[] {
    const query = this.trees.get(text);
    if (query) {
      if (!this.templates.has(query)) this.templates.set(query, 'wanted');
      return [{ kind: 'query', query }];
    }
    let readsParameters = false;
    const statements = parseStatements(text, {
      textOfParameter(key) {
        readsParameters = true;
        return textOfParameter(params, key);
      },
    });
    const [first] = statements;
    if (statements.length === 1 && first.kind === 'query' && !readsParameters) this.keep(text, first.query);
    return statements;
  }

  async plan(query: Query, execution: Execution): Promise<Planned> {
    const template = this.templates.get(query) ?? 'impossible';
    if (template === 'impossible') return analyze(query, execution.environment);
    if (template === 'wanted' || !template.holdsFor(execution)) return this.planAnew(query, execution);
    return template.fill(execution) ?? analyze(query, execution.environment);
  }

  /** Lets go of the tables that plans refer to. */
  clear(): void {
    this.trees.clear();
  }

  private async planAnew(query: Query, execution: Execution): Promise<Planned> {
    const witness = new Witness(execution.environment, execution.session.catalog);
    const analyzed = await analyze(query, witness.environment);
    const template = Template.of(analyzed, witness, execution);
    this.templates.set(query, template ?? 'impossible');
    return (template?.holdsFor(execution) && template.fill(execution)) || analyzed;
  }

  private keep(text: string, query: Query): void {
    if (text.length > LONGEST_TEXT) return;
    if (this.trees.size === MOST_TEXTS) this.trees.delete(this.trees.keys().next().value!);
    this.trees.set(text, query);
  }
}
