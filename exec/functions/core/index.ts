import type { Family } from '../define.js';
import { accessFunctions } from './access.js';
import { nativeAggregates } from './aggregates.js';
import { arithmeticFunctions } from './arithmetic.js';
import { castFunctions } from './casts.js';
import { comparisonFunctions } from './comparison.js';
import { conditionalFunctions } from './conditional.js';
import { constructorFunctions } from './constructors.js';
import { letterCaseFunctions } from './letter-case.js';
import { matchingFunctions } from './matching.js';
import { roundingFunctions } from './rounding.js';
import { signFunctions } from './sign.js';
import { textFunctions } from './text.js';
import { windowFunctions } from './windows.js';

/** What SQL's own syntax needs, and the hottest functions. These come first, so that other families can extend them. */
export const coreFamilies: Readonly<Record<string, Family>> = {
  Arithmetic: [...arithmeticFunctions, ...signFunctions, ...roundingFunctions],
  Predicates: [...comparisonFunctions, ...matchingFunctions],
  Conditionals: conditionalFunctions,
  Casts: castFunctions,
  'Nested values': [...constructorFunctions, ...accessFunctions],
  'Basic strings': [...textFunctions, ...letterCaseFunctions],
  Aggregates: nativeAggregates,
  Windows: windowFunctions,
};
