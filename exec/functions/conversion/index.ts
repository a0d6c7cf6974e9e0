import type { Family } from '../define.js';

export const conversionFunctions: Family = [];
