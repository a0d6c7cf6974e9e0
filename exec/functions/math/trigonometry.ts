/** Circular and hyperbolic functions. Where Spark has a formula of its own, it is followed for the same last digit. */
import { inCapitals } from '../column-names.js';
import { type Definition, type Family, scalar, t, takes } from '../define.js';
import { doubleFunction } from './doubles.js';
import { exp } from './elementary.js';

/** From here on, squaring overflows. */
const HUGE = Math.sqrt(Number.MAX_VALUE);

function unary(name: string, summary: string, compute: (value: number) => number): Definition {
  return scalar({ name, columnName: inCapitals }, summary, [doubleFunction(compute)]);
}

function asinh(x: number): number {
  return Math.abs(x) >= HUGE ? Math.asinh(x) : Math.log(x + Math.sqrt(x * x + 1));
}

function cosh(x: number): number {
  return Math.abs(x) === 1 ? 0.5 * exp(1) + 0.5 / exp(1) : Math.cosh(x);
}

function acosh(x: number): number {
  return x < 1 || x >= HUGE ? Math.acosh(x) : Math.log(x + Math.sqrt(x * x - 1));
}

export const trigonometricFunctions: Family = [
  unary('sin', 'The sine of an angle in radians.', Math.sin),
  unary('cos', 'The cosine of an angle in radians.', Math.cos),
  unary('tan', 'The tangent of an angle in radians.', Math.tan),
  unary('cot', 'The cotangent of an angle in radians.', (x) => 1 / Math.tan(x)),
  unary('sec', 'The secant of an angle in radians.', (x) => 1 / Math.cos(x)),
  unary('csc', 'The cosecant of an angle in radians.', (x) => 1 / Math.sin(x)),
  unary('asin', 'The inverse sine, in radians.', Math.asin),
  unary('acos', 'The inverse cosine, in radians.', Math.acos),
  unary('atan', 'The inverse tangent, in radians.', Math.atan),
  scalar({ name: 'atan2', columnName: inCapitals }, 'The angle of the point (x, y), given y first.', [
    takes(t.double, t.double)
      .gives(t.double)
      .total()
      // Adding zero turns -0 into 0.
      .compute((y, x) => Math.atan2(y + 0, x + 0)),
  ]),
  unary('sinh', 'The hyperbolic sine.', Math.sinh),
  unary('cosh', 'The hyperbolic cosine.', cosh),
  unary('tanh', 'The hyperbolic tangent.', Math.tanh),
  unary('asinh', 'The inverse hyperbolic sine.', asinh),
  unary('acosh', 'The inverse hyperbolic cosine.', acosh),
  unary('atanh', 'The inverse hyperbolic tangent.', (x) => 0.5 * (Math.log1p(x) - Math.log1p(-x))),
  unary('degrees', 'Turns radians into degrees.', (x) => x * (180 / Math.PI)),
  unary('radians', 'Turns degrees into radians.', (x) => x * (Math.PI / 180)),
];
