import type { Family } from '../define.js';
import { binaryTextFunctions } from './binary-text.js';
import { charsetFunctions } from './charsets.js';
import { formatNumberFunctions } from './format-number.js';
import { pictureFunctions } from './to-number.js';

export const conversionFunctions: Family = [
  ...binaryTextFunctions,
  ...charsetFunctions,
  ...formatNumberFunctions,
  ...pictureFunctions,
];
