/** Powers, roots, logarithms and constants. */
import { literal } from '../../../planner/logical/expression.js';
import { DOUBLE } from '../../../planner/types.js';
import { kernels } from '../../memory/heap.js';
import { inCapitals } from '../column-names.js';
import { type Definition, type Family, type Overload, scalar, t, takes } from '../define.js';
import { doubleFunction, doubleKernel, logarithm } from './doubles.js';

const LARGEST_FACTORIAL = 20;

function capitalized(name: string, summary: string, overload: Overload): Definition {
  return scalar({ name, columnName: inCapitals }, summary, [overload]);
}

/** V8 departs from fdlibm for this one argument. */
export function exp(power: number): number {
  return power === 1 ? 2.7182818284590455 : Math.exp(power);
}

function factorial(n: number): bigint | null {
  if (n < 0 || n > LARGEST_FACTORIAL) return null;
  let product = 1n;
  for (let factor = 2n; factor <= n; factor++) product *= factor;
  return product;
}

const ofTwoDoubles = takes(t.double, t.double).gives(t.double).total();

export const elementaryFunctions: Family = [
  capitalized(
    'e',
    "Euler's number.",
    takes().rewrite(() => literal(Math.E, DOUBLE)),
  ),
  capitalized(
    'pi',
    'The number π.',
    takes().rewrite(() => literal(Math.PI, DOUBLE)),
  ),
  capitalized('sqrt', 'The square root.', doubleKernel(DOUBLE, kernels.squareRoots)),
  capitalized('cbrt', 'The cube root.', doubleFunction(Math.cbrt)),
  capitalized('exp', 'e to a power.', doubleFunction(exp)),
  capitalized('expm1', 'e to a power, less 1.', doubleFunction(Math.expm1)),
  capitalized(
    'hypot',
    'The hypotenuse of a right triangle with these sides.',
    ofTwoDoubles.compute(kernels.hypotenuse),
  ),
  scalar(
    {
      name: 'power',
      aliases: ['pow'],
      columnName: (args, name) => (name === 'pow' ? `pow(${args.join(', ')})` : inCapitals(args, name)),
    },
    'The first number to the power of the second.',
    [ofTwoDoubles.compute(kernels.strictPower)],
  ),
  scalar('ln', 'The natural logarithm, or NULL unless the number is positive.', [logarithm(Math.log)]),
  capitalized('log10', 'The logarithm to base 10.', logarithm(Math.log10)),
  capitalized(
    'log2',
    'The logarithm to base 2.',
    logarithm((value) => Math.log(value) / Math.LN2),
  ),
  capitalized('log1p', 'The natural logarithm of 1 plus the number.', logarithm(Math.log1p, -1)),
  scalar(
    { name: 'log', columnName: (args, name) => inCapitals(args.length === 1 ? ['E()', ...args] : args, name) },
    'The logarithm of the last number, to the base before it or to base e.',
    [
      logarithm(Math.log),
      ofTwoDoubles.compute((base, value) => (base <= 0 || value <= 0 ? null : Math.log(value) / Math.log(base))),
    ],
  ),
  scalar(
    {
      name: 'sign',
      aliases: ['signum'],
      columnName: ([value], name) => `${name === 'sign' ? name : 'SIGNUM'}(${value})`,
    },
    '-1, 0 or 1, as the number is negative, zero or positive.',
    [doubleFunction(Math.sign)],
  ),
  scalar('factorial', 'The factorial of 0 to 20, and NULL for other numbers.', [
    takes(t.int).gives(t.bigint).total().compute(factorial),
  ]),
];
