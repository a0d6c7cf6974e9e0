import type { Family } from '../define.js';
import { calendarFunctions } from './calendar.js';
import { currentFunctions } from './current.js';
import { epochFunctions } from './epoch.js';
import { extractFunctions } from './extract.js';
import { fieldFunctions } from './fields.js';
import { intervalOperators } from './interval-operators.js';
import { makeFunctions } from './make.js';
import { momentOperators } from './moment-operators.js';
import { textFunctions } from './text.js';

export const datetimeFunctions: Family = [
  ...currentFunctions,
  ...fieldFunctions,
  ...extractFunctions,
  ...calendarFunctions,
  ...makeFunctions,
  ...epochFunctions,
  ...textFunctions,
  // Intervals come first, so that NULL plus an interval is an interval.
  ...intervalOperators,
  ...momentOperators,
];
