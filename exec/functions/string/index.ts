import type { Family } from '../define.js';

export const stringFunctions: Family = [];
