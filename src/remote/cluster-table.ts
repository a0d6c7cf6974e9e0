/** Rows that Spark reads or computes, as the planner sees them: a table of which only the columns are known. */
import type { Options, ReadableTable } from '../../exec/formats/format.js';
import type { Analyzed } from '../../planner/analyzer/analyze.js';
import { internalError } from '../../planner/errors.js';
import { newColumn } from '../../planner/logical/expression.js';
import type { Plan } from '../../planner/logical/plan.js';
import type { Table } from '../../planner/table.js';
import type { Field } from '../../planner/types.js';
import type { Relation } from './connect/messages.js';
import { schemaText, type DeclaredField } from './connect/types.js';

export interface Source {
  /** It has the right columns, and costs nothing to make. It may lack the rows. */
  readonly outline: Relation;
  /** Uploads and computes whatever must come first. */
  load(): Promise<Relation>;
}

export function sourceOf(relation: Relation): Source {
  return { outline: relation, load: () => Promise.resolve(relation) };
}

export function withoutRows(fields: readonly DeclaredField[]): Relation {
  return { inlineRows: { schema: schemaText(fields) } };
}

export class ClusterTable implements ReadableTable {
  readonly statistics: Table['statistics'] = { rows: 0, column: () => ({}) };

  constructor(
    readonly name: string,
    readonly fields: readonly Field[],
    readonly source: Source,
    readonly detected?: Options,
  ) {}

  split(): never {
    throw internalError(`${this.name} is on the cluster, and cannot be scanned here.`);
  }
}

export function scanOf(table: Table): Analyzed {
  const columns = table.fields.map(({ name, type }) => newColumn(name, type));
  return { plan: { kind: 'scan', table, columns, fields: columns.map((_, i) => i) }, columns };
}

/** Statements put only projections above a query, such as the casts of an INSERT. */
export function clusterTableOf(plan: Plan): ClusterTable | undefined {
  if (plan.kind === 'project') return clusterTableOf(plan.input);
  return plan.kind === 'scan' && plan.table instanceof ClusterTable ? plan.table : undefined;
}

export function withTable(plan: Plan, table: Table): Plan {
  if (plan.kind === 'project') return { ...plan, input: withTable(plan.input, table) };
  return plan.kind === 'scan' ? { ...plan, table } : plan;
}
