/** The set operations of DataFrames, which may match columns by name. */
import { namesOfUnion, requireSameFields } from '../../../../planner/analyzer/dataframe/combine.js';
import { Scope } from '../../../../planner/analyzer/scope.js';
import type * as syntax from '../../../../planner/sql/syntax.js';
import { columnsOf, type Context } from '../context.js';
import { itemsOf, NULL, select } from '../tree.js';
import { type Frame, Input, untypedColumn } from './frame.js';
import { newOutput } from './project.js';

export async function combine(frames: readonly Frame[], step: syntax.SetStep, context: Context): Promise<Frame> {
  const scopes = frames.map(({ scope }) => scope);
  const names = step.match === 'position' ? undefined : namesOfUnion(scopes, step);
  const aligned = scopes.map((scope) => names?.map((name) => scope.named(name)[0] ?? newOutput(name)) ?? scope.visible);
  const inputs = frames.map((frame, side) => {
    const input = new Input(frame);
    const values = aligned[side].map(({ column }) => (frame.scope.has(column.id) ? input.refer(column) : NULL));
    return select(itemsOf(values), input.relation());
  });
  if (names) {
    const [left, right] = [await columnsOf(inputs[0], context), await columnsOf(inputs[1], context)];
    names.forEach((name, i) => requireSameFields(name, left[i].type, right[i].type));
  }

  const { ties } = context.analysis.statement;
  const scope = new Scope(aligned[0].map((entry) => ({ ...entry, column: untypedColumn(entry.name) })));
  scope.columns.forEach((column, i) => ties.set(column, ties.of(aligned[0][i].column)));
  const query: syntax.Query = { kind: 'setOperation', operator: step.operator, all: step.all, inputs };
  return { scope, rows: () => ({ query, columns: scope.columns }) };
}
