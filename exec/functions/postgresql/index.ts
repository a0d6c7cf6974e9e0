/** What the PostgreSQL dialect lowers to where the meaning depends on types, or Spark has no equal. */
import type { Family } from '../define.js';
import { arithmetic } from './arithmetic.js';
import { arrays } from './arrays.js';
import { casts } from './casts.js';
import { conditional } from './conditional.js';
import { datetime } from './datetime.js';
import { math } from './math.js';
import { patterns } from './patterns.js';
import { text } from './text.js';

export const postgresqlFunctions: Family = [
  ...casts,
  ...conditional,
  ...arithmetic,
  ...math,
  ...text,
  ...patterns,
  ...datetime,
  ...arrays,
];
