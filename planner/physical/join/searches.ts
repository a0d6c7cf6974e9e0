/** Finds in a join's condition the ways to look up partners without trying every pair. */
import type { BindContext } from '../../functions.js';
import { and, conjuncts, disjuncts, FALSE, or, TRUE, type Column, type Expression } from '../../logical/expression.js';
import type { Join, KeyPair } from '../../logical/plan.js';
import { BOOLEAN, sameType } from '../../types.js';
import type { Lookup, Side } from '../plan.js';
import { bestRanges, mirrored, rangesOf, type RangePair } from './ranges.js';
import { isSafeAhead, otherSide, type Sides } from './sides.js';

const MOST_ALTERNATIVES = 16;

export interface Key {
  readonly left: Column;
  readonly right: Column;
  readonly nullSafe: boolean;
}

/** A Lookup before the build side is chosen. */
export interface Search {
  readonly keys: readonly Key[];
  readonly ranges: readonly RangePair<Column>[];
  readonly filters: Readonly<Record<Side, Expression>>;
  readonly residual: Expression;
  readonly unknown: boolean;
}

export interface SearchContext {
  readonly sides: Sides;
  readonly binder: BindContext;
  /** Whether these keys alone leave few partners for each row. */
  isSelective(keys: readonly KeyPair[]): boolean;
}

export function findSearches(join: Join, context: SearchContext): Search[] {
  const parts = conjuncts(join.condition);
  if (join.nullAware) return nullAwareSearches(parts, join.nullAware, context);
  if (join.nearest) {
    const { left, operator, right } = join.nearest;
    const range = {
      left: context.sides.columnFor('left', left),
      operator,
      right: context.sides.columnFor('right', right),
    };
    return [{ ...searchFor(parts, context), ranges: [range] }];
  }
  const keys = parts.flatMap((part) => keyOf(part, context.sides) ?? []);
  const choice =
    keys.length > 0 && context.isSelective(keys) ? undefined : parts.find((part) => isChoice(part, context));
  if (!choice) return [searchFor(parts, context)];

  // `a = x OR b = y` is two searches. The second leaves out the pairs that the first has found.
  const others = parts.filter((part) => part !== choice);
  return disjuncts(choice).map((alternative, i, all) => {
    const search = searchFor([...others, ...conjuncts(alternative)], context);
    return i === 0 ? search : { ...search, residual: and([isNotTrue(or(all.slice(0, i))), search.residual]) };
  });
}

export function everyPair({ condition }: Join): Search {
  return { keys: [], ranges: [], filters: { left: TRUE, right: TRUE }, residual: condition, unknown: false };
}

function isChoice(condition: Expression, context: SearchContext): boolean {
  const { sides } = context;
  const alternatives = disjuncts(condition);
  const narrows = (part: Expression): boolean => keyOf(part, sides) !== undefined || rangesOf(part, context).length > 0;
  const isSearchable = (one: Expression): boolean => conjuncts(one).some(narrows);
  return (
    alternatives.length > 1 &&
    alternatives.length <= MOST_ALTERNATIVES &&
    alternatives.some(isSearchable) &&
    alternatives.every((one) => isSearchable(one) || conjuncts(one).every((part) => sides.of(part)))
  );
}

/** Equal values are found by hashing. IN is unknown only where one side has a NULL, so only those rows are tried. */
function nullAwareSearches(parts: readonly Expression[], pairs: readonly KeyPair[], context: SearchContext): Search[] {
  const { sides, binder } = context;
  const keys = pairs.map(({ left, right }) => ({
    left: sides.columnFor('left', left),
    right: sides.columnFor('right', right),
    nullSafe: false,
  }));
  const base = searchFor(parts, context);
  const differs = or(keys.map(({ left, right }) => binder.call('not', binder.call('=', left, right))));
  const withNullOn = (side: Side): Search => ({
    ...base,
    filters: {
      ...base.filters,
      [side]: and([or(keys.map((key) => binder.call('isnull', key[side]))), base.filters[side]]),
    },
    residual: and([base.residual, keys.length > 1 ? isNotTrue(differs) : TRUE]),
    unknown: true,
  });
  return [{ ...base, keys: [...base.keys, ...keys] }, withNullOn('left'), withNullOn('right')];
}

function isNotTrue(condition: Expression): Expression {
  return { kind: 'case', branches: [{ when: condition, then: FALSE }], otherwise: TRUE, type: BOOLEAN };
}

function keyOf(condition: Expression, sides: Sides): (KeyPair & { nullSafe: boolean }) | undefined {
  if (condition.kind !== 'call' || (condition.name !== '=' && condition.name !== '<=>')) return undefined;
  const [a, b] = condition.args;
  const side = sides.of(a);
  if (!side || sides.of(b) !== otherSide(side) || !sameType(a.type, b.type)) return undefined;
  const [left, right] = side === 'left' ? [a, b] : [b, a];
  return { left, right, nullSafe: condition.name === '<=>' };
}

function searchFor(parts: readonly Expression[], context: SearchContext): Search {
  const { sides } = context;
  const toColumns = <T extends KeyPair>(pair: T): T & Record<Side, Column> => ({
    ...pair,
    left: sides.columnFor('left', pair.left),
    right: sides.columnFor('right', pair.right),
  });
  const keys: Key[] = [];
  const filters: Record<Side, Expression[]> = { left: [], right: [] };
  const residual: Expression[] = [];
  for (const part of parts) {
    const key = keyOf(part, sides);
    const side = sides.of(part);
    if (key) keys.push(toColumns(key));
    else (side && isSafeAhead(part) ? filters[side] : residual).push(part);
  }
  // With nothing to guard it, Spark too would evaluate the comparison on every row.
  const isUnguarded = keys.length === 0 && !parts.some((part) => sides.of(part));
  const ranges = residual.filter((part) => isUnguarded || isSafeAhead(part)).flatMap((part) => rangesOf(part, context));
  return {
    keys,
    ranges: bestRanges(ranges).map(toColumns),
    filters: { left: and(filters.left), right: and(filters.right) },
    residual: and(residual),
    unknown: false,
  };
}

export function orient({ keys, ranges, filters, residual, unknown }: Search, build: Side): Lookup {
  const probe = otherSide(build);
  return {
    keys: keys.map((key) => ({ probe: key[probe], build: key[build], nullSafe: key.nullSafe })),
    bounds: ranges.map((range) => ({
      build: range[build],
      operator: build === 'left' ? range.operator : mirrored(range.operator),
      probe: range[probe],
    })),
    probeFilter: filters[probe],
    buildFilter: filters[build],
    residual,
    unknown,
  };
}

/** The keys that every search has, by which both sides can be partitioned. */
export function commonKeys([first, ...rest]: readonly Search[]): Key[] {
  const has = ({ keys }: Search, key: Key): boolean =>
    keys.some(({ left, right }) => left.id === key.left.id && right.id === key.right.id);
  return first.keys.filter((key) => rest.every((search) => has(search, key)));
}
