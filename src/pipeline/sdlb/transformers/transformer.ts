/** What the two kinds of transformer are given, and give. */
import type { DataFrame } from '../../../dataframe/dataframe.js';
import { unknownName, type Origin } from '../../origin.js';
import type { Named } from '../../model.js';
import type { RunContext } from '../run-facts.js';

export interface OneToOne extends Named {
  readonly isSql: boolean;
  readonly apply: ApplyToOne;
}

export type ApplyToOne = (frame: DataFrame, call: OneToOneCall) => DataFrame | Promise<DataFrame>;

export interface OneToOneCall extends RunContext {
  readonly dataObjectId: string;
  /** That of the transformer before, or else of the data object. */
  readonly inputName: string;
  /** What else SQL can read. */
  readonly views: ReadonlyMap<string, DataFrame>;
}

export interface ManyToMany {
  readonly origin: Origin;
  readonly apply: ApplyToMany;
}

/** Gives only the DataFrames that it adds or replaces. */
export type ApplyToMany = (datasets: Datasets, call: ManyToManyCall) => Promise<Map<string, DataFrame>>;

export interface ManyToManyCall extends RunContext {
  readonly inputIds: readonly string[];
  readonly outputIds: readonly string[];
}

/** The inputs and results of a many-to-many chain so far. Each `use` counts as a consumer. */
export interface Datasets {
  readonly names: readonly string[];
  use(name: string): DataFrame;
}

export function useNamed(datasets: Datasets, reference: Named): DataFrame {
  if (datasets.names.includes(reference.name)) return datasets.use(reference.name);
  throw unknownName('input or result', reference, datasets.names);
}

export function viewName(name: string): string {
  return name.replace(/\W/g, '_');
}
