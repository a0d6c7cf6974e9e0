import type { OperatorId, StageId } from '../../planner/physical/plan.js';
import type { OperatorMetrics, QueryMetrics, StageMetrics } from '../../planner/physical/report.js';

/** Adds up what a query's tasks measured. */
export class Metrics implements QueryMetrics {
  readonly stages = new Map<StageId, StageMetrics>();
  readonly operators = new Map<OperatorId, OperatorMetrics>();

  add(id: OperatorId, more: OperatorMetrics): void {
    const { rows = 0, milliseconds = 0, memoryBytes = 0, notes = [] } = this.operators.get(id) ?? {};
    this.operators.set(id, {
      rows: rows + more.rows,
      milliseconds: milliseconds + more.milliseconds,
      memoryBytes: memoryBytes + more.memoryBytes,
      notes: [...new Set([...notes, ...more.notes])],
    });
  }

  noteTable(id: OperatorId, memoryBytes: number): void {
    this.add(id, { rows: 0, milliseconds: 0, memoryBytes, notes: [] });
  }
}
