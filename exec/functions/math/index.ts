import type { Family } from '../define.js';

export const mathFunctions: Family = [];
