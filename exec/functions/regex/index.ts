import type { Family } from '../define.js';

export const regexFunctions: Family = [];
