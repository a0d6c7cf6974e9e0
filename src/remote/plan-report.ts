/** Spark's physical plan as a report by stage. */
import type { OperatorReport, PlanReport, StageReport } from '../../planner/physical/report.js';
import type { Operator } from './connect/messages.js';

interface Step extends Pick<OperatorReport, 'name' | 'detail' | 'rows' | 'memoryBytes'> {
  readonly inputs: Step[];
}

/** The indentation, the number of the generated code, the operator, and the rest. */
const LINE = /^([\s:+-]*)(?:\*\(\d+\) )?(\S+) ?(.*)$/;
const EXCHANGE = /^(Broadcast)?Exchange$/;
/** These only wrap their input. */
const WRAPPER = /^(AdaptiveSparkPlan|WholeStageCodegen|InputAdapter|ColumnarToRow|\w+QueryStage)/;

/** From what EXPLAIN prints. */
export function reportOfText(text: string): PlanReport {
  const top: Step = { name: '', detail: '', inputs: [] };
  const path = [{ step: top, depth: -1 }];
  for (const line of text.split('\n').slice(1)) {
    const [, indent, name, detail] = LINE.exec(line) ?? [];
    if (!name) continue;
    while (path[path.length - 1].depth >= indent.length) path.pop();
    const step = { name, detail: detail.replace(/#\d+L?|, \[(plan_)?id=#?\d+\]/g, ''), inputs: [] };
    path[path.length - 1].step.inputs.push(step);
    path.push({ step, depth: indent.length });
  }
  return byStage(top.inputs[0]);
}

/** From what Spark measured, which has the operators that really ran, but only their names. */
export function reportOfMetrics(operators: readonly Operator[]): PlanReport {
  const steps = new Map<number, Step>();
  for (const { id, parent, name, metrics } of operators) {
    const [rows, memoryBytes] = [metrics.numOutputRows?.value, metrics.peakMemory?.value];
    const step = { name: name.trim(), detail: '', rows, memoryBytes, inputs: [] };
    steps.get(parent)?.inputs.push(step);
    steps.set(id, step);
  }
  return byStage(steps.get(operators[0]?.id));
}

function byStage(root: Step | undefined): PlanReport {
  const stages: StageReport[] = [];
  function addStage(step: Step, output: string): number {
    const root = reportOf(step);
    return stages.push({ id: stages.length + 1, output, root });
  }
  function reportOf({ inputs, ...step }: Step): OperatorReport {
    if (WRAPPER.test(step.name) && inputs.length === 1) return reportOf(inputs[0]);
    if (!EXCHANGE.test(step.name) || inputs.length !== 1)
      return { ...step, adaptations: [], inputs: inputs.map(reportOf) };
    const stage = addStage(inputs[0], `${step.name} ${step.detail}`.trim());
    return { ...step, detail: `from stage ${stage}`, stage, adaptations: [], inputs: [] };
  }
  if (root) addStage(root, 'result');
  return { stages };
}
