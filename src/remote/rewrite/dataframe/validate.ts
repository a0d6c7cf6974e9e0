/** The `validate` option of a join, as queries that look for repeated keys. */
import { failureOf, nameOf, SHOWN_KEYS, sidesToCheck } from '../../../../planner/analyzer/dataframe/validate.js';
import type { Column } from '../../../../planner/logical/expression.js';
import type * as syntax from '../../../../planner/sql/syntax.js';
import { comparedType } from '../compared-type.js';
import type { Context } from '../context.js';
import { allOf, call, int, itemsOf, nodesIn, select } from '../tree.js';
import type { Input } from './frame.js';
import type { Sides } from './join.js';

interface Key {
  /** One for each side. */
  readonly operands: readonly syntax.Expression[];
  readonly matchesNull: boolean;
}

export async function requireRelationship(
  relationship: syntax.Relationship,
  { conditions, sides }: { conditions: readonly syntax.Expression[]; sides: Sides },
  context: Context,
): Promise<void> {
  const keys = conditions.flatMap((condition) => keyOf(condition, sides) ?? []);
  const checked = sidesToCheck(relationship, keys);
  // '1' and '01' are one key if they are compared with a number.
  const [left, right] = sides.map((side) => side.relation());
  const both = { kind: 'join', type: 'cross', left, right } as const;
  const types = await Promise.all(keys.map(({ operands }) => comparedType(operands, both, context)));

  for (const side of checked) {
    const input = sides[side];
    const values = keys.map(({ operands }, i) => ({ kind: 'cast', input: operands[side], type: types[i] }) as const);
    const names = keys.map(({ operands }) => nameOf(columnsReadBy(operands[side], input)!, input.frame.scope));
    const required = values.filter((_, i) => !keys[i].matchesNull);
    context.host.require(repeatedKeys(input, values, required), failureOf(relationship, side, names));
  }
}

function keyOf(condition: syntax.Expression, sides: Sides): Key | undefined {
  if (condition.kind !== 'binary' || (condition.operator !== '=' && condition.operator !== '<=>')) return undefined;
  const pair = [condition.left, condition.right];
  const operands = [pair, pair.toReversed()].find((each) =>
    each.every((operand, side) => columnsReadBy(operand, sides[side])),
  );
  return operands && { operands, matchesNull: condition.operator === '<=>' };
}

/** Undefined unless it reads this side, and no other. */
function columnsReadBy(operand: syntax.Expression, input: Input): Column[] | undefined {
  const columns = nodesIn(operand).flatMap((node) => (node.kind === 'reference' ? [input.columnOf(node)] : []));
  return columns.length > 0 && columns.every((column) => column !== undefined) ? columns : undefined;
}

/** The keys and then their count, most repeated first. A NULL that matches nothing may repeat. */
function repeatedKeys(
  input: Input,
  keys: readonly syntax.Expression[],
  required: readonly syntax.Expression[],
): syntax.Query {
  const count = call('count', int(1));
  const repeated: syntax.Select = {
    ...select(itemsOf([...keys, count]), input.relation()),
    where: allOf(required.map((key) => call('isnotnull', key))),
    groupBy: { items: keys },
    having: { kind: 'binary', operator: '>', left: count, right: int(1) },
  };
  const named = repeated.items.map((item, i) => ({ ...item, alias: `#${i}` }));
  const orderBy = [named[keys.length], ...named.slice(0, -1)].map(({ alias }, i) => ({
    expression: { kind: 'reference', name: [alias] } as const,
    descending: i === 0,
  }));
  return { kind: 'ordered', input: { ...repeated, items: named }, orderBy, limit: int(SHOWN_KEYS + 1) };
}
