/** The `validate` option of a join: a side that is said to have one row for each key is searched for repeats. */
import { quoteName, TsqlError } from '../../errors.js';
import { filter, named } from '../../logical/build.js';
import { isComparison } from '../../logical/comparison.js';
import { type AggregateCall, type Column, conjuncts, type Expression, literal } from '../../logical/expression.js';
import { columnsOf, type Plan } from '../../logical/plan.js';
import type { Relationship } from '../../sql/syntax.js';
import { BIGINT, INT } from '../../types.js';
import type { Analysis } from '../analysis.js';
import type { Analyzed } from '../analyze.js';
import { freeColumns } from '../correlation.js';
import type { Scope } from '../scope.js';
import type { Sides } from './combine.js';
import type { Check } from './host.js';

export const SHOWN_KEYS = 5;
const SIDE_NAMES = ['left', 'right'];

interface Key {
  /** One for each side. */
  readonly operands: readonly Expression[];
  readonly matchesNull: boolean;
}

export function requireRelationship(
  relationship: Relationship,
  { plan, sides }: { plan: Plan; sides: Sides },
  analysis: Analysis,
): void {
  const keys = keysOf(plan, sides);
  for (const side of sidesToCheck(relationship, keys)) {
    const names = keys.map(({ operands }) => nameOf(freeColumns(operands[side]), sides[side].scope));
    analysis.environment.dataFrames?.require({
      offenders: repeatedKeys(sides[side].plan, { keys, side }, analysis),
      failure: failureOf(relationship, side, names),
    });
  }
}

/** 0 is the left side, and 1 the right. */
export function sidesToCheck(relationship: Relationship, keys: readonly unknown[]): number[] {
  if (keys.length > 0) return relationship.split('-to-').flatMap((count, side) => (count === 'one' ? side : []));
  const message = `The join cannot be validated as ${relationship}: it has no equality between its sides.`;
  throw new TsqlError('INVALID_ARGUMENT', { message });
}

export function failureOf(relationship: Relationship, side: number, keys: readonly string[]): Check['failure'] {
  return (rows) =>
    new TsqlError('JOIN_VALIDATION_FAILED', {
      message: `The join is not ${relationship}: its ${SIDE_NAMES[side]} side repeats ${keys.join(', ')}: ${listKeys(rows)}.`,
      hint: 'Remove the repeats with dropDuplicates, or join on more columns.',
    });
}

function keysOf(plan: Plan, sides: Sides): Key[] {
  // A full join by names has a projection above it.
  if (plan.kind === 'project') return keysOf(plan.input, sides);
  const isFrom = (operand: Expression, side: number): boolean => {
    const columns = freeColumns(operand);
    return columns.length > 0 && columns.every(({ id }) => sides[side].scope.has(id));
  };
  return (plan.kind === 'join' ? conjuncts(plan.condition) : []).flatMap((part) => {
    if (!isComparison(part) || (part.name !== '=' && part.name !== '<=>')) return [];
    const operands = [part.args, part.args.toReversed()].find((pair) => pair.every(isFrom));
    return operands ? [{ operands, matchesNull: part.name === '<=>' }] : [];
  });
}

/** The keys and then their count, most repeated first. A NULL that matches nothing may repeat. */
function repeatedKeys(input: Plan, { keys, side }: { keys: Key[]; side: number }, analysis: Analysis): Analyzed {
  const areSet = keys.filter((key) => !key.matchesNull).map((key) => analysis.call('isnotnull', key.operands[side]));
  const groups = keys.map((key) => named(key.operands[side]));
  const count = named(analysis.call('count', literal(1, INT)) as AggregateCall, 'rows');
  const counted: Plan = { kind: 'aggregate', input: filter(input, areSet), groups, aggregates: [count] };
  const repeated = filter(counted, [analysis.call('>', count.column, literal(1n, BIGINT))]);
  const order = columnsOf([count, ...groups]).map((expression, i) => {
    return { expression, descending: i === 0, nullsFirst: true };
  });
  const sorted: Plan = { kind: 'sort', input: repeated, keys: order };
  return {
    plan: { kind: 'limit', input: sorted, limit: SHOWN_KEYS + 1, offset: 0 },
    columns: columnsOf([...groups, count]),
  };
}

/** What a message calls the key that reads these columns. */
export function nameOf(columns: readonly Column[], scope: Scope): string {
  const nameById = (id: number): string => scope.all.find(({ column }) => column.id === id)!.name;
  return [...new Set(columns.map(({ id }) => quoteName(nameById(id))))].join(' with ');
}

function listKeys(rows: readonly (readonly (string | null)[])[]): string {
  const shown = rows.slice(0, SHOWN_KEYS).map((row) => {
    const values = row.slice(0, -1).map((value) => (value === null ? 'NULL' : `'${value}'`));
    return `${values.length > 1 ? `(${values.join(', ')})` : values[0]} in ${row.at(-1)} rows`;
  });
  return shown.join(', ') + (rows.length > SHOWN_KEYS ? ', and more' : '');
}
