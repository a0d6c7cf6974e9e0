import type { Family } from '../define.js';

export const jsonFunctions: Family = [];
