import type { Column } from '../logical/expression.js';
import type { Settings } from '../settings.js';
import { isNested, type DataType } from '../types.js';
import { operatorsOf, type Operator } from './plan.js';

/** Integer keys get a direct-address table if that needs at most this many slots for each row. */
export const DIRECT_SLOTS_PER_ROW = 8;
/** Batches take a small share of an operator's memory, since strings can be far longer than guessed. */
const BATCH_SHARE = 1 / 64;
const FEWEST_BATCH_ROWS = 256;
export const MOST_BATCH_ROWS = 32_768;

/** A rough guess, for choices made before any row has been seen. */
export function widthOfRow(columns: readonly Column[]): number {
  return columns.reduce((total, { type }) => total + widthOf(type), 0);
}

function widthOf(type: DataType): number {
  if (isNested(type)) return 64;
  return type.kind === 'string' || type.kind === 'binary' ? 28 : 8;
}

/**
 * Long batches spread the cost of the JS between kernels, which is highest before V8 has compiled it. Wide rows and
 * small budgets need shorter ones.
 */
export function withBatchesToFit(settings: Settings, root: Operator, workingBytes: number): Settings {
  if ('tsql.batchRows' in settings.conf) return settings;
  const width = operatorsOf(root).reduce((widest, { columns }) => Math.max(widest, widthOfRow(columns)), 8);
  const fitting = 2 ** Math.floor(Math.log2((BATCH_SHARE * workingBytes) / width));
  return { ...settings, batchRows: Math.min(MOST_BATCH_ROWS, Math.max(FEWEST_BATCH_ROWS, fitting)) };
}
