/**
 * The lateral join that stands for an ASOF join takes no USING. So the right side's keys get other names, and the query
 * around it is made to find them as it expects to: `*` leaves them out, and `b.k` and `b.*` have them.
 */
import { stemOf } from '../../../planner/analyzer/from/tables.js';
import { sameName } from '../../../planner/analyzer/scope.js';
import { TsqlError } from '../../../planner/errors.js';
import type * as syntax from '../../../planner/sql/syntax.js';
import { columnsOf, type Context } from './context.js';
import { mapChildren, nodesIn, reference, type Tree } from './tree.js';

const PREFIX = '#key ';
const UNNAMED = '#right';

interface HiddenKey {
  readonly qualifier: string;
  readonly key: string;
}

export function hiddenName(key: string): string {
  return PREFIX + key;
}

/** The name of the right side of an ASOF join. */
export function qualifierOf(node: syntax.Relation): string {
  if (node.kind === 'sample') return qualifierOf(node.input);
  if (node.kind === 'join' || node.kind === 'lateralView' || node.kind === 'pivot' || node.kind === 'unpivot') {
    throw new TsqlError('NOT_IMPLEMENTED', {
      message: 'On Spark, the right side of an ASOF JOIN must be one table or subquery.',
      hint: 'Give the whole of it an alias.',
      span: node.span,
    });
  }
  if (node.alias) return node.alias.name;
  if (node.kind === 'file') return stemOf(node.path);
  return node.kind === 'table' ? node.name[node.name.length - 1] : UNNAMED;
}

export function pointAtHiddenKeys<T extends syntax.Select | syntax.Ordered>(query: T): T {
  const block = query.kind === 'ordered' ? query.input : query;
  const keys = block.kind === 'select' && block.from ? hiddenKeysIn(block.from) : [];
  if (keys.length === 0) return query;
  const keysUnder = (name: syntax.Name): HiddenKey[] =>
    keys.filter(({ qualifier }) => name.length === 0 || sameName(qualifier, name[name.length - 1]));

  function keyOf(node: Tree): HiddenKey | undefined {
    if (node.kind !== 'reference' || node.name.length < 2) return undefined;
    const [qualifier, key] = node.name.slice(-2);
    return keysUnder([qualifier]).some((hidden) => sameName(hidden.key, key)) ? { qualifier, key } : undefined;
  }
  function withKeysNamed(item: syntax.SelectItem): syntax.SelectItem[] {
    const { expression, alias } = item;
    const shown = expression.kind === 'star' && expression.qualifier.length > 0 ? keysUnder(expression.qualifier) : [];
    const before = shown.map((each) => ({ expression: referTo(each), alias: each.key }));
    return [...before, { ...item, alias: alias ?? keyOf(expression)?.key }];
  }
  function visit(node: Tree): Tree {
    switch (node.kind) {
      case 'select':
        return node;
      case 'star': {
        const hidden = keysUnder(node.qualifier).map(referTo);
        return hidden.length > 0 ? { ...node, except: [...(node.except ?? []), ...hidden] } : node;
      }
      case 'row':
        return mapChildren({ ...node, items: node.items.flatMap(withKeysNamed) }, visit);
      case 'call': {
        if (countsRows(node)) return { ...mapChildren(node, visit), args: node.args };
        const items = node.args.flatMap((expression) => withKeysNamed({ expression }));
        return mapChildren({ ...node, args: items.map(({ expression }) => expression) }, visit);
      }
      default: {
        const key = keyOf(node);
        return key ? referTo(key) : mapChildren(node, visit);
      }
    }
  }
  return mapChildren(query.kind === 'select' ? { ...query, items: query.items.flatMap(withKeysNamed) } : query, visit);
}

/** Spark would name `count(b.k)` after the hidden name, so such an item gets the name that it should have had. */
export async function withoutHiddenNames(query: syntax.Select, context: Context): Promise<syntax.Select> {
  const isHidden = (node: Tree): boolean => node.kind === 'reference' && node.name.at(-1)!.startsWith(PREFIX);
  async function named(item: syntax.SelectItem): Promise<syntax.SelectItem> {
    const { expression, alias, aliases } = item;
    const needsName = alias === undefined && !aliases && expression.kind !== 'star';
    if (!needsName || !nodesIn(expression).some(isHidden)) return item;
    const { name } = (await columnsOf({ ...query, items: [...query.items, item] }, context)).at(-1)!;
    return name.includes(PREFIX) ? { ...item, alias: name.replaceAll(PREFIX, '') } : item;
  }
  return { ...query, items: await Promise.all(query.items.map(named)) };
}

function referTo({ qualifier, key }: HiddenKey): syntax.Reference {
  return reference(qualifier, hiddenName(key));
}

function countsRows({ name, args, distinct }: syntax.Call): boolean {
  return name === 'count' && !distinct && args[0]?.kind === 'star';
}

function hiddenKeysIn(node: syntax.Relation): HiddenKey[] {
  if (node.kind === 'lateralView' || node.kind === 'sample') return node.input ? hiddenKeysIn(node.input) : [];
  if (node.kind === 'aliased' || node.kind === 'pivot' || node.kind === 'unpivot') {
    if (hiddenKeysIn(node.input).length === 0) return [];
    throw new TsqlError('NOT_IMPLEMENTED', {
      message: 'On Spark, an ASOF JOIN with USING cannot be given an alias or be pivoted.',
      hint: 'Put it in a subquery.',
      span: node.span,
    });
  }
  if (node.kind !== 'join') return [];
  const { type, left, right, using = [], matchCondition } = node;
  const own = matchCondition ? using.map((key) => ({ qualifier: qualifierOf(right), key })) : [];
  const [fromLeft, fromRight] = [hiddenKeysIn(left), hiddenKeysIn(right)];
  if (type === 'semi' || type === 'anti') return fromLeft;
  return type === 'rightSemi' || type === 'rightAnti' ? fromRight : [...fromLeft, ...fromRight, ...own];
}
