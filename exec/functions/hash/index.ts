import type { Family } from '../define.js';

export const hashFunctions: Family = [];
