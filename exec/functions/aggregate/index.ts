import type { Family } from '../define.js';
import { bitFunctions } from './bits.js';
import { collectFunctions } from './collect.js';
import { histogramFunctions } from './histogram.js';
import { momentFunctions } from './moments.js';
import { percentileFunctions } from './percentiles.js';
import { regressionFunctions } from './regression.js';
import { totalFunctions } from './totals.js';

export const aggregateFunctions: Family = [
  ...totalFunctions,
  ...collectFunctions,
  ...momentFunctions,
  ...regressionFunctions,
  ...percentileFunctions,
  ...histogramFunctions,
  ...bitFunctions,
];
