import type { Family } from '../define.js';

export const collectionFunctions: Family = [];
