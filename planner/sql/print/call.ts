/** Function calls, and the windows that they run over. */
import { TIME_UNITS } from '../parse-call.js';
import type { Call, FrameBound, Window } from '../syntax.js';
import { printExpression, printOperand, printSortItem } from './expression.js';
import { printIdentifier, printWord } from './quote.js';
import { bracketed, clause, list, type Text, traced, words } from './text.js';

export function printCall(node: Call): Text {
  const { name, distinct, withinGroup, filter, nulls, over } = node;
  return words(
    [printWord(name), bracketed(words(distinct && 'DISTINCT', printArguments(node)))],
    withinGroup && words('WITHIN GROUP', bracketed(clause('ORDER BY', withinGroup, printSortItem))),
    filter && words('FILTER', bracketed(words('WHERE', printExpression(filter)))),
    nulls && `${nulls.toUpperCase()} NULLS`,
    over && words('OVER', printWindow(over)),
  );
}

function printArguments({ name, args }: Call): Text {
  if (name === 'position') return list(args, printOperand);
  const [first, ...rest] = args;
  const takesUnit = (name === 'timestampadd' || name === 'timestampdiff') && args.length === 3;
  const written = takesUnit && first.kind === 'literal' && typeof first.value === 'string' && first.value.toUpperCase();
  const unit = TIME_UNITS.find((candidate) => candidate === written);
  return unit ? [unit, ', ', list(rest, printExpression)] : list(args, printExpression);
}

export function printWindow(window: Window): Text {
  if (window.kind === 'windowName') return traced(window, printIdentifier(window.name));
  const { partitionBy, orderBy, frame } = window;
  const inside = words(
    clause('PARTITION BY', partitionBy, printExpression),
    clause('ORDER BY', orderBy, printSortItem),
    frame && words(frame.unit.toUpperCase(), 'BETWEEN', printBound(frame.start), 'AND', printBound(frame.end)),
  );
  return traced(window, bracketed(inside));
}

function printBound(bound: FrameBound): Text {
  switch (bound.kind) {
    case 'unboundedPreceding':
      return 'UNBOUNDED PRECEDING';
    case 'currentRow':
      return 'CURRENT ROW';
    case 'unboundedFollowing':
      return 'UNBOUNDED FOLLOWING';
    default:
      return words(printOperand(bound.offset), bound.kind.toUpperCase());
  }
}
