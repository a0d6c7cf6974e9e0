import { formatPlan } from '../../planner/logical/format.js';
import { formatReport } from '../../planner/physical/report.js';
import type * as syntax from '../../planner/sql/syntax.js';
import type { Execution, Rows } from '../execution.js';
import { queryOf } from '../explain.js';
import { reply } from './reply.js';

export async function explain({ mode, statement }: syntax.Explain, execution: Execution): Promise<Rows> {
  const query = queryOf(statement);
  if (!query) return reply(['plan'], [[section('Physical Plan', `Execute ${statement.kind}`)]]);
  const rows = execution.rowsOf(query);
  const report = await execution.report(rows, { analyze: mode === 'analyze' });
  const sections = [section('Physical Plan', formatReport(report))];
  if (mode === 'extended' || mode === 'cost') {
    const analyzed = await rows();
    sections.unshift(section('Optimized Logical Plan', formatPlan(execution.optimize(analyzed))));
    if (mode === 'extended') sections.unshift(section('Analyzed Logical Plan', formatPlan(analyzed.plan)));
  }
  return reply(['plan'], [[sections.join('\n')]]);
}

function section(title: string, text: string): string {
  return `== ${title} ==\n${text.trimEnd()}\n`;
}
