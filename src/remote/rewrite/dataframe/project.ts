/** The steps that compute columns: `select`, `agg` and `withColumn`. */
import { type NamedColumn, Scope } from '../../../../planner/analyzer/scope.js';
import { atSpan } from '../../../../planner/errors.js';
import type * as syntax from '../../../../planner/sql/syntax.js';
import { columnsOf, type Context } from '../context.js';
import { itemsOf, NULL, select } from '../tree.js';
import { type Frame, Input, untypedColumn, withoutSuffixes } from './frame.js';
import { expandStar, findColumn, lowerInside, type Site, siteOf, starForSpark } from './resolve.js';

/** One item of the SELECT, and the columns that it gives, unless only Spark can name them. */
interface Part {
  readonly item: syntax.SelectItem;
  readonly outputs?: readonly NamedColumn[];
}

type Projection = Pick<syntax.Select, 'items' | 'groupBy'>;

const END_OF_ITEM = '#end';

export async function project(frame: Frame, projection: Projection, context: Context): Promise<Frame> {
  const input = new Input(frame);
  const aliases = projection.items.flatMap((item) => item.aliases ?? item.alias ?? []);
  const site = { ...siteOf(input, context), aliases };
  const parts: Part[] = [];
  for (const item of projection.items) for (const part of await partsOf(item, site)) parts.push(part);
  if (parts.length === 0) return { ...frame, scope: new Scope([]) };

  const groupBy = projection.groupBy && (await lowerInside(projection.groupBy, site));
  const selecting = (items: readonly syntax.SelectItem[]): syntax.Select => {
    const query = select(items, input.relation());
    return groupBy && groupBy.items.length > 0 ? { ...query, groupBy } : groupBy ? overAllRows(query) : query;
  };
  const scope = new Scope(await outputsOf(parts, (items) => columnsOf(selecting(items), context)));
  const onlyPassesOn = !groupBy && scope.visible.every(({ column }) => frame.scope.has(column.id));
  return {
    scope,
    order: onlyPassesOn ? frame.order : undefined,
    rows(wanted) {
      const carried = wanted.filter(({ id }) => !scope.has(id));
      const items = [...parts.map(({ item }) => item), ...itemsOf(carried.map((column) => input.refer(column)))];
      return { query: selecting(items), columns: [...scope.columns, ...carried] };
    },
  };
}

/** A HAVING makes one row of all, even if no item is an aggregate. */
function overAllRows(query: syntax.Select): syntax.Select {
  return { ...query, having: { kind: 'is', input: NULL, test: 'null', negated: false } };
}

async function partsOf(item: syntax.SelectItem, site: Site): Promise<Part[]> {
  const { expression, span } = item;
  const names = item.aliases ?? (item.alias === undefined ? undefined : [item.alias]);
  const passOn = (named: NamedColumn): Part => ({
    item: { expression: site.refer(named.column, named.name), span },
    outputs: [named],
  });
  if (!names && expression.kind === 'star') {
    const columns = atSpan(span, () => expandStar(expression, site));
    return columns?.map(passOn) ?? [{ item: { expression: starForSpark(expression, site), span } }];
  }
  if (!names && expression.kind === 'reference') {
    const match = atSpan(span, () => findColumn(expression, site));
    if (match?.fields.length === 0)
      return [passOn({ ...match.named, name: expression.name[expression.name.length - 1] })];
  }
  return [{ item: await lowerInside(item, site), outputs: names?.map(newOutput) }];
}

export function newOutput(name: string): NamedColumn {
  return { name, qualifier: [], column: untypedColumn(name) };
}

/** An item that Spark names may give several columns, so in the question a marker follows each. */
async function outputsOf(
  parts: readonly Part[],
  describe: (items: readonly syntax.SelectItem[]) => Promise<readonly { name: string }[]>,
): Promise<NamedColumn[]> {
  if (parts.every(({ outputs }) => outputs)) return parts.flatMap(({ outputs }) => outputs!);
  const marked = parts.flatMap(({ item, outputs }) =>
    outputs ? [item] : [item, { expression: NULL, alias: END_OF_ITEM }],
  );
  const names = (await describe(marked)).map(({ name }) => withoutSuffixes(name));
  let next = 0;
  return parts.flatMap(({ outputs }) => {
    const start = next;
    next = outputs ? start + outputs.length : names.indexOf(END_OF_ITEM, start) + 1;
    return outputs ?? names.slice(start, next - 1).map(newOutput);
  });
}
