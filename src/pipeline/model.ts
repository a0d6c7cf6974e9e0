/** What every pipeline format is read into: a graph of named DataFrames between sources and sinks. */
import type { TempFolder } from '../../exec/temp/temp-folder.js';
import type { DataFrame } from '../dataframe/dataframe.js';
import type { Engine } from '../engine.js';
import type { Origin } from './origin.js';
import type { PySpark } from './pyspark/pyspark.js';

export interface Pipeline {
  readonly sources: readonly Source[];
  /** In any order. Their references decide when they run. */
  readonly steps: readonly Step[];
  /** As SET takes them. The command line's win. */
  readonly conf?: ReadonlyMap<string, string>;
  /** Called once, before any DataFrame is built: the place to register UDFs. */
  setUp?(context: Context): Promise<void>;
}

export interface Context {
  /** The one that the steps are built on. It is one of the next two. */
  readonly engine: Engine;
  readonly local: Engine;
  /** Under `--remote`. */
  readonly cluster?: Engine;
  readonly pySpark: PySpark;
  /** It lasts until the run ends. */
  readonly temp: TempFolder;
  /** Every step is built twice: to check the whole graph before anything is written, and then to run it. */
  readonly phase: 'check' | 'run';
  readonly warn: (message: string) => void;
}

export interface Named {
  readonly name: string;
  readonly origin: Origin;
}

/** Stored data. It gives the DataFrame of its name, and each consumer reads it for itself. */
export interface Source extends Named {
  readonly path?: string;
  read(context: Context): Promise<DataFrame>;
}

/** Names a source, or an output of a step. */
export interface Reference extends Named {
  /** The step waits for this DataFrame to be written, and then reads the files. Only the check uses the DataFrame. */
  readonly readsBack?: boolean;
}

/** What succeeds or fails as one, and has a line in the summary if it has sinks. */
export interface Step extends Named {
  readonly inputs: readonly Reference[];
  /** The names of the DataFrames that it gives, unique in the pipeline. */
  readonly outputs: readonly string[];
  readonly sinks: readonly Sink[];
  /** From a DataFrame for each input to one for each output. It writes nothing. */
  build(inputs: readonly DataFrame[], context: Context): Promise<readonly DataFrame[]>;
  /** Surrounds the building and writing of a run, for instance with a lock. */
  around?(work: () => Promise<void>, context: Context): Promise<void>;
}

/** Whatever makes a DataFrame run: a write, an assertion or a log. */
export interface Sink extends Named {
  /** The name of one of its step's outputs or inputs. */
  readonly input: string;
  /** Left out by sinks that store nothing. */
  readonly path?: string;
  /** Throws if the write is bound to fail. */
  check?(frame: DataFrame, context: Context): Promise<void>;
  /** Resolves to the number of rows. */
  write(frame: DataFrame, context: Context): Promise<number>;
}

/** Thrown in a run by a source or step that has no data. The step and its dependents are skipped, without failing. */
export class NoData extends Error {}
