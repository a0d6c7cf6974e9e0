/** Inequalities between the two sides of a join, which a sorted index can answer. */
import { castTo } from '../../coercion/cast.js';
import type { BindContext } from '../../functions.js';
import { literal, type Expression } from '../../logical/expression.js';
import { DOUBLE, isFloating, isNumeric, sameType } from '../../types.js';
import type { Inequality } from '../plan.js';
import { otherSide, type Sides } from './sides.js';

/** `left operator right` holds for every pair that matches, and perhaps for others. */
export interface RangePair<E extends Expression = Expression> {
  readonly left: E;
  readonly operator: Inequality;
  readonly right: E;
}

interface RangeContext {
  readonly sides: Sides;
  readonly binder: BindContext;
}

const MIRRORS = { '<': '>', '<=': '>=', '>': '<', '>=': '<=' } as const;

export const mirrored = (operator: Inequality): Inequality => MIRRORS[operator];
export const isLess = (operator: Inequality): boolean => operator[0] === '<';

export function rangesOf(condition: Expression, context: RangeContext): RangePair[] {
  if (condition.kind !== 'call' || !Object.hasOwn(MIRRORS, condition.name)) return [];
  const operator = condition.name as Inequality;
  const [a, b] = condition.args;
  if (b.kind === 'literal') return bandOf(a, operator, b, context);
  if (a.kind === 'literal') return bandOf(b, mirrored(operator), a, context);
  return sameType(a.type, b.type) ? across(a, operator, b, context.sides) : [];
}

function across(a: Expression, operator: Inequality, b: Expression, sides: Sides): RangePair[] {
  const side = sides.of(a);
  if (!side || sides.of(b) !== otherSide(side)) return [];
  return [side === 'left' ? { left: a, operator, right: b } : { left: b, operator: mirrored(operator), right: a }];
}

/** Restates `a - b <= c` as `a <= b + c`, and `abs(a - b) <= c` as that and its opposite, with room for rounding. */
function bandOf(distance: Expression, operator: Inequality, width: Expression, context: RangeContext): RangePair[] {
  const { binder, sides } = context;
  const outer = withoutWidening(distance);
  const isAbsolute = outer.kind === 'call' && outer.name === 'abs';
  const difference = isAbsolute ? withoutWidening(outer.args[0]) : outer;
  if (difference.kind !== 'call' || (difference.name !== '-' && difference.name !== 'datediff')) return [];
  // NaN is greater than any width, and without ANSI a difference may wrap round.
  if (!isLess(operator) && (isAbsolute || isFloating(difference.type))) return [];
  if (!isNumeric(difference.type) || (!binder.settings.ansi && !isFloating(difference.type))) return [];

  const asDouble = (value: Expression): Expression =>
    castTo(value.type.kind === 'date' ? binder.call('unix_date', value) : value, DOUBLE, binder.settings);
  const reach = binder.fold(asDouble(width))?.value;
  if (typeof reach !== 'number' || !Number.isFinite(reach)) return [];
  const [a, b] = difference.args.map(asDouble);
  const precision = literal(difference.type.kind === 'float' ? 1e-6 : 1e-14, DOUBLE);
  const margin = binder.call('*', binder.call('+', binder.call('abs', b), literal(Math.abs(reach), DOUBLE)), precision);
  const edge = (offset: number, outwards: '+' | '-'): Expression =>
    binder.call(outwards, binder.call('+', b, literal(offset, DOUBLE)), margin);

  if (!isLess(operator)) return across(a, '>=', edge(reach, '-'), sides);
  const upper = across(a, '<=', edge(reach, '+'), sides);
  return isAbsolute ? [...upper, ...across(a, '>=', edge(-reach, '-'), sides)] : upper;
}

function withoutWidening(value: Expression): Expression {
  if (value.kind !== 'cast') return value;
  const [from, to] = [value.input.type, value.type];
  const widens = (isNumeric(from) && to.kind === 'double') || (from.kind === 'int' && to.kind === 'bigint');
  return widens ? value.input : value;
}

/** Two that close in from opposite ends, if there are such: those of a band or an overlap. */
export function bestRanges(ranges: readonly RangePair[]): readonly RangePair[] {
  const sharesAnEnd = (a: RangePair, b: RangePair): boolean =>
    [a.left, a.right].some(
      (end) => end.kind === 'column' && [b.left, b.right].some((e) => e.kind === 'column' && e.id === end.id),
    );
  const opposites = ranges.flatMap((a) =>
    ranges
      .filter((b) => isLess(a.operator) && !isLess(b.operator) && sameType(a.left.type, b.left.type))
      .map((b) => [a, b]),
  );
  return opposites.find(([a, b]) => sharesAnEnd(a, b)) ?? opposites[0] ?? ranges.slice(0, 2);
}
