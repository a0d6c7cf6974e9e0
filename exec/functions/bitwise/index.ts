import type { Family } from '../define.js';

export const bitwiseFunctions: Family = [];
