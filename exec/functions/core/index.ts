import type { Family } from '../define.js';
import { nativeAggregates } from './aggregates.js';
import { windowFunctions } from './windows.js';

/** What SQL's own syntax needs. These come first, so that other families can extend them. */
export const coreFamilies: Readonly<Record<string, Family>> = {
  Aggregates: nativeAggregates,
  Windows: windowFunctions,
};
