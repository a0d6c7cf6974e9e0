/** What a type of transform is to the wiring. Reading its `config` throws at once if that alone shows a fault. */
import type { DataFrame } from '../../dataframe/dataframe.js';
import type { Context, Sink, Source } from '../model.js';
import type { Setting } from './setting.js';

export type Transform = Reader | Writer | Mapper | Joiner;

/** `spec` is the whole transform, of which `config` is a part. */
export type TransformType = (config: Setting, spec: Setting) => Transform;

export interface Reader extends Pick<Source, 'path' | 'read'> {
  readonly kind: 'reader';
}

/** One without a path stores nothing, and passes its rows on. */
export interface Writer extends Pick<Sink, 'path' | 'check' | 'write'> {
  readonly kind: 'writer';
}

export interface Mapper {
  readonly kind: 'mapper';
  /** Names the second output, which has the rows that failed. */
  readonly errorOutput?: Setting;
  apply(input: DataFrame, context: Context): Promise<readonly DataFrame[]>;
}

/** Takes its inputs by alias. */
export interface Joiner {
  readonly kind: 'joiner';
  apply(inputs: ReadonlyMap<string, DataFrame>, context: Context): Promise<DataFrame>;
}
