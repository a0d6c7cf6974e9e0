/** How tightly operators bind, for the parser and the printer. */
import type { BinaryOperator } from './syntax.js';

/** Higher binds tighter. */
export const PRECEDENCE = {
  or: 1,
  and: 2,
  not: 3,
  predicate: 4,
  comparison: 5,
  bitOr: 6,
  bitXor: 7,
  bitAnd: 8,
  shift: 9,
  sum: 10,
  product: 11,
  sign: 12,
} as const;

export const INFIX: Readonly<Record<string, readonly [BinaryOperator, number]>> = {
  '=': ['=', PRECEDENCE.comparison],
  '==': ['=', PRECEDENCE.comparison],
  '<=>': ['<=>', PRECEDENCE.comparison],
  '!=': ['!=', PRECEDENCE.comparison],
  '<>': ['!=', PRECEDENCE.comparison],
  '<': ['<', PRECEDENCE.comparison],
  '<=': ['<=', PRECEDENCE.comparison],
  '!>': ['<=', PRECEDENCE.comparison],
  '>': ['>', PRECEDENCE.comparison],
  '>=': ['>=', PRECEDENCE.comparison],
  '!<': ['>=', PRECEDENCE.comparison],
  '|': ['|', PRECEDENCE.bitOr],
  '^': ['^', PRECEDENCE.bitXor],
  '&': ['&', PRECEDENCE.bitAnd],
  '<<': ['<<', PRECEDENCE.shift],
  '>>': ['>>', PRECEDENCE.shift],
  '>>>': ['>>>', PRECEDENCE.shift],
  '+': ['+', PRECEDENCE.sum],
  '-': ['-', PRECEDENCE.sum],
  '||': ['||', PRECEDENCE.sum],
  '*': ['*', PRECEDENCE.product],
  '/': ['/', PRECEDENCE.product],
  '%': ['%', PRECEDENCE.product],
  DIV: ['div', PRECEDENCE.product],
};
