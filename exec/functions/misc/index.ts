import type { Family } from '../define.js';

export const miscFunctions: Family = [];
