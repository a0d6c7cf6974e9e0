import type { Family } from '../define.js';

export const aggregateFunctions: Family = [];
