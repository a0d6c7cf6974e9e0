/** Turns a DataFrame into one query, step by step. The steps mean what `planner/analyzer/dataframe` makes them mean. */
import { dropColumns, renameAll, renameColumn, withAdded } from '../../../../planner/analyzer/dataframe/columns.js';
import { MAX_EARLIER_SCOPES } from '../../../../planner/analyzer/dataframe/dataframe.js';
import { STAR } from '../../../../planner/analyzer/select/select.js';
import type * as syntax from '../../../../planner/sql/syntax.js';
import { withinStack } from '../../../../planner/within-stack.js';
import type { Context } from '../context.js';
import { derived, NULL, select, selectAll } from '../tree.js';
import { combine } from './combine.js';
import { columnsIn, type Frame, Input } from './frame.js';
import { joinWith } from './join.js';
import { pivotBy } from './pivot.js';
import { project } from './project.js';
import { distinctRows, dropDuplicates, filterRows, limitRows, sortRows, withHint } from './rows.js';
import { startWith } from './start.js';

export async function lowerDataFrame(node: syntax.DataFrame, context: Context): Promise<syntax.Query> {
  const input = new Input(await frameOf(node, context));
  const items = input.frame.scope.visible.map(({ name, column }) => ({ expression: input.refer(column), alias: name }));
  const from = withinStack(() => input.relation());
  if (items.length > 0) return select(items, from);
  return selectAll(derived(select([{ expression: NULL, alias: '#none' }], from)), ['#none']);
}

/** A chain of steps may be thousands long, so it is followed by a loop. */
async function frameOf(node: syntax.DataFrame, context: Context, { isJoinSide = false } = {}): Promise<Frame> {
  const chain: syntax.DataFrame[] = [];
  let first: syntax.Query = node;
  for (; first.kind === 'dataFrame'; first = first.input) chain.push(first);
  chain.reverse();

  let frame = await startWith(first, context);
  for (const [i, link] of chain.entries()) {
    frame = await throughCache(link, link.step ? await applyStep(link.step, frame, context) : frame, context);
    const next = chain.at(i + 1);
    const mention = { id: link.id, scope: frame.scope, isJoinSide: next ? next.step?.kind === 'joinWith' : isJoinSide };
    context.analysis.statement.ties.add(mention);
  }
  return frame;
}

async function throughCache(node: syntax.DataFrame, frame: Frame, { host }: Context): Promise<Frame> {
  const { scope } = frame;
  const stored = (): ReturnType<Input['select']> => new Input(frame).select(columnsIn(scope));
  const name = await host.cachedView(node, () => stored().query);
  if (!name) return frame;
  const rows = { query: selectAll({ kind: 'table', name }), columns: stored().columns };
  return { scope, rows: () => rows };
}

async function applyStep(step: syntax.Step, frame: Frame, context: Context): Promise<Frame> {
  const projected = (result: Frame): Frame => {
    return { ...result, earlier: [frame.scope, ...(frame.earlier ?? [])].slice(0, MAX_EARLIER_SCOPES) };
  };
  switch (step.kind) {
    case 'project': {
      const result = await project(frame, step, context);
      return step.groupBy ? result : projected(result);
    }
    case 'withColumns': {
      const extended = await project(frame, { items: [STAR, ...step.items] }, context);
      const added = extended.scope.visible.slice(frame.scope.visible.length);
      return projected({ ...extended, scope: withAdded(frame.scope, added) });
    }
    case 'rename':
      return projected({ ...frame, scope: renameColumn(frame.scope, step) });
    case 'drop':
      return projected({ ...frame, scope: dropColumns(frame.scope, step.columns, context.analysis) });
    case 'renameAll':
      return { ...frame, scope: renameAll(frame.scope, step.names), earlier: [] };
    case 'alias':
      return { ...frame, scope: frame.scope.qualifiedBy([step.name]), earlier: [] };
    case 'filter':
      return filterRows(frame, step.condition, context);
    case 'sort':
      return sortRows(frame, step.keys, context);
    case 'limit':
      return limitRows(frame, step);
    case 'distinct':
      return step.names ? dropDuplicates(frame, step.names) : distinctRows(frame);
    case 'hint':
      return withHint(frame, step.hint, context);
    case 'pivotBy':
      return pivotBy(frame, step, context);
    case 'joinWith':
      return joinWith([frame, await frameOf(step.right, context, { isJoinSide: true })], step, context);
    case 'combine':
      return combine([frame, await frameOf(step.right, context)], step, context);
  }
}
