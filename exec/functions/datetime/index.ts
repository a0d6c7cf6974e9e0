import type { Family } from '../define.js';

export const datetimeFunctions: Family = [];
