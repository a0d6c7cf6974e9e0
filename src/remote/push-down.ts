/** An INSERT fits a query's columns to the table's here. This puts that back into SQL, so that the rows stay on Spark. */
import type { Analyzed } from '../../planner/analyzer/analyze.js';
import type { Column, ColumnId, Expression } from '../../planner/logical/expression.js';
import type { Plan } from '../../planner/logical/plan.js';
import { printSql } from '../../planner/sql/print.js';
import type * as syntax from '../../planner/sql/syntax.js';
import { INPUT } from './files/reading.js';

type Meanings = ReadonlyMap<ColumnId, syntax.Expression | undefined>;

/** A SELECT from INPUT, which stands for the scan. Undefined if the plan does something that SQL cannot say. */
export function projectionSql({ plan, columns }: Analyzed): string | undefined {
  const names: string[] = [];
  function meaningsIn(node: Plan): Meanings {
    if (node.kind === 'scan') return new Map(node.columns.map(byPosition));
    if (node.kind !== 'project') return new Map();
    const below = meaningsIn(node.input);
    return new Map(node.items.map(({ column, expression }) => [column.id, unbound(expression, below)]));
  }
  function byPosition({ id }: Column, i: number): [ColumnId, syntax.Expression] {
    return [id, { kind: 'reference', name: [(names[i] = `c${i}`)] }];
  }

  const meanings = meaningsIn(plan);
  const expressions = allDefined(columns.map(({ id }) => meanings.get(id)));
  if (!expressions) return undefined;
  const items = expressions.map((expression, i) => ({ expression, alias: columns[i].name }));
  const from = { kind: 'table', name: [INPUT], alias: { name: INPUT, columns: names } } as const;
  return printSql({ kind: 'query', query: { kind: 'select', items, from } }).text;
}

function unbound(node: Expression, meanings: Meanings): syntax.Expression | undefined {
  const call = (name: string, inputs: readonly Expression[]): syntax.Expression | undefined => {
    const args = allDefined(inputs.map((input) => unbound(input, meanings)));
    return args && { kind: 'call', name, args };
  };
  switch (node.kind) {
    case 'column':
      return meanings.get(node.id);
    case 'literal':
      return node;
    case 'cast': {
      const input = node.mode === 'ansi' ? unbound(node.input, meanings) : undefined;
      return input && { kind: 'cast', input, type: node.type };
    }
    // These two make NULL of an empty partition value.
    case 'case': {
      const [{ when, then }, second] = node.branches;
      return second ? undefined : call('if', [when, then, node.otherwise]);
    }
    case 'call':
      return node.name === '=' ? call('equal_null', node.args) : undefined;
    default:
      return undefined;
  }
}

function allDefined<T>(items: readonly (T | undefined)[]): T[] | undefined {
  return items.includes(undefined) ? undefined : (items as T[]);
}
