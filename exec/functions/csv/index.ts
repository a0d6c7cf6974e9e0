import type { Family } from '../define.js';

export const csvFunctions: Family = [];
