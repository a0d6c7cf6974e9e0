import type { Family } from '../define.js';
import { bucketFunctions } from './bucket.js';
import { elementaryFunctions } from './elementary.js';
import { radixFunctions } from './radix.js';
import { randomFunctions } from './random.js';
import { roundingFunctions } from './rounding.js';
import { trigonometricFunctions } from './trigonometry.js';

export const mathFunctions: Family = [
  ...elementaryFunctions,
  ...trigonometricFunctions,
  ...roundingFunctions,
  ...radixFunctions,
  ...bucketFunctions,
  ...randomFunctions,
];
