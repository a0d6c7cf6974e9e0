/** What share of the rows passes a condition. Columns are taken to be independent, and their values evenly spread. */
import { constantComparisonOf, isComparison, type ConstantComparison } from '../../logical/comparison.js';
import { conjuncts, isTrue, type ColumnId, type Expression } from '../../logical/expression.js';
import { isCall } from '../expression-facts.js';
import { estimateExpression, numberOf, stepOf, type ColumnEstimate, type ColumnEstimates } from './column-estimate.js';

/** For want of statistics. */
const GUESS = { equality: 0.1, inequality: 1 / 3, pattern: 0.1, other: 0.5 };

const LARGEST_LIST_OF_NAMES = 100;

export interface Filtered {
  readonly share: number;
  /** The columns that the condition restricts, as they are afterwards. */
  readonly restricted: ReadonlyMap<ColumnId, ColumnEstimate>;
}

/** Each part sees the columns as the parts before it left them, so the two ends of BETWEEN make one range. */
export function estimateFilter(condition: Expression, columns: ColumnEstimates): Filtered {
  const restricted = new Map<ColumnId, ColumnEstimate>();
  const current: ColumnEstimates = (column) => restricted.get(column.id) ?? columns(column);
  let share = 1;
  for (const part of conjuncts(condition)) {
    const restriction = restrictionOf(part, current);
    share *= restriction ? restriction.share : shareOfOther(part, current);
    if (restriction?.operand.kind === 'column') restricted.set(restriction.operand.id, restriction.after);
  }
  return { share, restricted };
}

interface Restriction {
  readonly operand: Expression;
  readonly share: number;
  readonly after: ColumnEstimate;
}

function restrictionOf(condition: Expression, columns: ColumnEstimates): Restriction | undefined {
  if (condition.kind === 'in') return toValues(condition.input, condition.values.length, columns);
  const comparison = constantComparisonOf(condition);
  if (!comparison) return undefined;
  const { operand, operator } = comparison;
  return operator === '=' || operator === '<=>' ? toValues(operand, 1, columns) : toRange(comparison, columns);
}

function toValues(operand: Expression, count: number, columns: ColumnEstimates): Restriction {
  const before = estimateExpression(operand, columns);
  // In all but a small table, a text column of unknown variety is more often a category than a key.
  const isCategory = before.isBound && !before.range && before.domain > LARGEST_LIST_OF_NAMES;
  const kept = isCategory ? 1 - (1 - GUESS.equality) ** count : Math.min(1, count / before.domain);
  const share = kept * (1 - before.nullFraction);
  const distinct = Math.max(1, Math.min(count, before.distinct));
  return { operand, share, after: { ...before, distinct, domain: distinct, isBound: false, nullFraction: 0 } };
}

function toRange({ operand, operator, value }: ConstantComparison, columns: ColumnEstimates): Restriction {
  const before = estimateExpression(operand, columns);
  const bound = numberOf(value, operand.type);
  let { range } = before;
  let kept = GUESS.inequality;
  if (range && bound !== undefined) {
    const { min, max } = range;
    const step = stepOf(operand.type) || (max - min) / before.domain || 1;
    const gap = operator === '<' || operator === '>' ? step : 0;
    range = operator.startsWith('<')
      ? { min, max: Math.min(max, bound - gap) }
      : { min: Math.max(min, bound + gap), max };
    kept = Math.max(0, range.max - range.min + step) / Math.max(step, max - min + step);
  }
  const [distinct, domain] = [before.distinct, before.domain].map((count) => Math.max(1, count * kept));
  return {
    operand,
    share: kept * (1 - before.nullFraction),
    after: { ...before, distinct, domain, range, nullFraction: 0 },
  };
}

function shareOfOther(condition: Expression, columns: ColumnEstimates): number {
  const shareOf = (part: Expression): number => estimateFilter(part, columns).share;
  if (condition.kind === 'literal') return Number(isTrue(condition));
  if (condition.kind === 'or')
    return 1 - condition.operands.reduce((failing, part) => failing * (1 - shareOf(part)), 1);
  if (condition.kind !== 'call') return GUESS.other;
  if (isComparison(condition) && !isCall(condition, '=') && !isCall(condition, '<=>')) return GUESS.inequality;

  const argument = (position: number): ColumnEstimate => estimateExpression(condition.args[position], columns);
  switch (condition.name) {
    case 'not':
      return Math.max(GUESS.equality, 1 - shareOf(condition.args[0]));
    case 'isnull':
      return argument(0).nullFraction || GUESS.equality;
    case 'isnotnull':
      return 1 - argument(0).nullFraction;
    case '=':
    case '<=>':
      return 1 / Math.max(argument(0).domain, argument(1).domain);
    case 'like':
    case 'rlike':
    case 'contains':
    case 'startswith':
    case 'endswith':
      return GUESS.pattern;
    default:
      return GUESS.other;
  }
}
