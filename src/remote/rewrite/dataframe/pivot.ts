/** `groupBy(…).pivot(…)`. SQL's PIVOT groups by every column that it does not read, so it is given no others. */
import { Scope } from '../../../../planner/analyzer/scope.js';
import { STAR } from '../../../../planner/analyzer/select/select.js';
import type { Column } from '../../../../planner/logical/expression.js';
import type * as syntax from '../../../../planner/sql/syntax.js';
import { columnsOf, type Context } from '../context.js';
import { derived, itemsOf, reference, select, selectAll } from '../tree.js';
import { type Frame, Input, unique, withoutSuffixes } from './frame.js';
import { newOutput, project } from './project.js';
import { lowerInside, siteOf } from './resolve.js';
import { distinctRows } from './rows.js';

const KEY = '#pivot';

export async function pivotBy(frame: Frame, step: syntax.PivotStep, context: Context): Promise<Frame> {
  const values = await valuesOf(step, context);
  if (values.length === 0) return distinctRows(await project(frame, { items: step.groups }, context));

  const extended = await project(frame, { items: [STAR, ...step.groups] }, context);
  const groups = extended.scope.visible.slice(frame.scope.visible.length);
  const input = new Input({ ...extended, scope: new Scope(frame.scope.visible) });
  const site = siteOf(input, context);
  const measured: Column[] = [];
  const noting: Input['refer'] = (column, written) => {
    measured.push(column);
    return input.refer(column, written);
  };
  const aggregates = await lowerInside(step.aggregates, { ...site, refer: noting });
  const [key] = await lowerInside([step.column], site);

  const items = [
    ...groups.map(({ column }, i) => ({ expression: input.refer(column), alias: `#group ${i}` })),
    { expression: key, alias: KEY },
    ...itemsOf(unique(measured).map((column) => input.refer(column))),
  ];
  const narrowed = derived(select(items, input.relation()), { name: input.alias });
  const query = selectAll({ kind: 'pivot', input: narrowed, aggregates, columns: [reference(KEY)], values });
  const cells = (await columnsOf(query, context)).slice(groups.length);
  const scope = new Scope([...groups, ...cells.map(({ name }) => newOutput(withoutSuffixes(name)))]);
  return { scope, rows: () => ({ query, columns: scope.columns }) };
}

async function valuesOf({ values }: syntax.PivotStep, { host }: Context): Promise<readonly syntax.SelectItem[]> {
  return 'kind' in values ? itemsOf((await host.environment.dataFrames?.valuesOf(values)) ?? []) : values;
}
