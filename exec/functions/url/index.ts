import type { Family } from '../define.js';

export const urlFunctions: Family = [];
