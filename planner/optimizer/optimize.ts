import type { FunctionCatalog } from '../functions.js';
import type { Plan } from '../logical/plan.js';
import type { Settings } from '../settings.js';

export interface OptimizeOptions {
  readonly functions: FunctionCatalog;
  readonly settings: Settings;
  readonly warn: (message: string) => void;
}

export interface Optimized {
  readonly plan: Plan;
  /** The names of the rules that changed something. */
  readonly fired: ReadonlySet<string>;
}

/** Gives a cheaper plan for the same rows. Its output columns keep their ids and their order. */
export function optimize(plan: Plan, options: OptimizeOptions): Optimized {
  void options;
  return { plan, fired: new Set() };
}
