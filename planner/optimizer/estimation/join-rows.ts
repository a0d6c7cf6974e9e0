/** How many rows a join gives. */
import { and, conjuncts } from '../../logical/expression.js';
import type { Join, JoinType } from '../../logical/plan.js';
import { keyPairOf } from '../expression-facts.js';
import { idsOf } from '../plan-facts.js';
import { estimateExpression, type ColumnEstimate, type ColumnEstimates } from './column-estimate.js';
import { estimateFilter } from './selectivity.js';

export type KeyEstimate = readonly [left: ColumnEstimate, right: ColumnEstimate];

/** What a join's condition does, whatever the number of rows that it meets. */
export interface Matching {
  readonly keys: readonly KeyEstimate[];
  /** The share of the pairs with equal keys that passes the rest of the condition. */
  readonly rest: number;
}

/** An anti join that is expected to leave nothing would make everything after it look free. */
const LEAST_SHARE_UNMATCHED = 0.1;

/** Keys that are spread thinner than this are more likely a few picks from a table of serial numbers. */
const SPARSEST_PRIMARY_KEY = 16;

export function matchingOf({ condition, nullAware = [], right }: Join, columns: ColumnEstimates): Matching {
  const parts = conjuncts(condition);
  const pairs = parts.map((part) => keyPairOf(part, idsOf(right)));
  const keys = [...pairs.filter((pair) => pair !== undefined), ...nullAware].map((pair): KeyEstimate => [
    estimateExpression(pair.left, columns),
    estimateExpression(pair.right, columns),
  ]);
  return { keys, rest: estimateFilter(and(parts.filter((_, i) => !pairs[i])), columns).share };
}

export function joinRows(type: JoinType, leftRows: number, rightRows: number, matching: Matching): number {
  const { rest } = matching;
  const keys = matching.keys.map(([left, right]): KeyEstimate => [
    asSample(asForeignKey(left, right), right),
    asSample(asForeignKey(right, left), left),
  ]);
  const equal = shareWithEqualKeys(keys);
  const pairs = leftRows * rightRows * equal * rest;
  const matchedShare = (otherRows: number, otherSide: 0 | 1): number => {
    const values = Math.min(
      otherRows,
      keys.reduce((product, key) => product * key[otherSide].distinct, 1),
    );
    return Math.min(1, values * equal) * (1 - (1 - rest) ** Math.max(1, otherRows / values));
  };
  const unmatched = (share: number): number => Math.max(LEAST_SHARE_UNMATCHED, 1 - share);

  switch (type) {
    case 'inner':
      return pairs;
    case 'left':
      return Math.max(pairs, leftRows);
    case 'right':
      return Math.max(pairs, rightRows);
    case 'full':
      return Math.max(pairs, leftRows) + rightRows * (1 - matchedShare(leftRows, 0));
    case 'semi':
      return leftRows * matchedShare(rightRows, 1);
    case 'anti':
      return leftRows * unmatched(matchedShare(rightRows, 1));
    case 'rightSemi':
      return rightRows * matchedShare(leftRows, 0);
    case 'rightAnti':
      return rightRows * unmatched(matchedShare(leftRows, 0));
    default:
      return leftRows;
  }
}

/**
 * The parts of a composite key are seldom independent: together they usually name one row of the smaller table. So
 * their combinations are held to that table's size.
 */
function shareWithEqualKeys(keys: readonly KeyEstimate[]): number {
  let [product, largest, leftRows, rightRows] = [1, 1, 1, 1];
  for (const [left, right] of keys) {
    const values = valuesInPlay(left, right);
    product *= values;
    largest = Math.max(largest, values);
    leftRows = Math.max(leftRows, left.sourceRows);
    rightRows = Math.max(rightRows, right.sourceRows);
  }
  return 1 / Math.min(product, Math.max(largest, Math.min(leftRows, rightRows)));
}

/** The values of the side that has fewer are taken to be among those of the other side. */
function valuesInPlay(a: ColumnEstimate, b: ColumnEstimate): number {
  return Math.max(Math.min(a.domain, b.domain), a.distinct, b.distinct);
}

/** With no count to go by, the larger side is taken for a foreign key: no denser in its range than the other side. */
function asForeignKey(key: ColumnEstimate, other: ColumnEstimate): ColumnEstimate {
  if (!key.isBound || key.domain <= other.domain) return key;
  const fitted = (other.domain * (spanOf(key) / spanOf(other) || 1)) / key.domain;
  const mayBeSerial = spanOf(key) <= 2 * key.sourceRows;
  const factor = Math.min(1, Math.max(fitted, mayBeSerial ? 1 / SPARSEST_PRIMARY_KEY : 0));
  return { ...key, domain: key.domain * factor, distinct: Math.max(1, key.distinct * factor) };
}

/** A key that has only some of the other side's values was still drawn from all of those in its range. */
function asSample(key: ColumnEstimate, other: ColumnEstimate): ColumnEstimate {
  const inRange = other.domain * Math.min(1, spanOf(key) / spanOf(other));
  return inRange > key.domain && other.domain >= other.sourceRows ? { ...key, domain: inRange } : key;
}

function spanOf({ range }: ColumnEstimate): number {
  return range ? range.max - range.min + 1 : NaN;
}
