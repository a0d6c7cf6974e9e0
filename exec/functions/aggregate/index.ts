import type { Family } from '../define.js';
import { bitFunctions } from './bits.js';
import { collectFunctions } from './collect.js';
import { comomentFunctions } from './comoments.js';
import { histogramFunctions } from './histogram.js';
import { momentFunctions } from './moments.js';
import { percentileFunctions } from './percentiles.js';

import { totalFunctions } from './totals.js';

export const aggregateFunctions: Family = [
  ...totalFunctions,
  ...collectFunctions,
  ...comomentFunctions,
  ...momentFunctions,
  ...percentileFunctions,
  ...histogramFunctions,
  ...bitFunctions,
];
