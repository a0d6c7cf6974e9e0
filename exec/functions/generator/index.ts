import type { Family } from '../define.js';

export const generatorFunctions: Family = [];
