/** What is known about how a text file spells its values. It is plain data, and goes to every thread. */
import type { Field, Value } from '../../../planner/types.js';

/** What the options say, for every column. */
export interface Spelling {
  /**
   * `exact` is for types that tsql inferred: text that the type would change does not fit. `cast` is for types that
   * the user gave, and is as lenient as CAST. `spark` is as lenient as Spark's readers.
   */
  readonly rules: 'exact' | 'cast' | 'spark';
  readonly timeZone: string;
  /** With the `exact` rules, false leaves dates and times as text. */
  readonly preferDate?: boolean;
  readonly dateFormat?: string;
  readonly timestampFormat?: string;
  readonly timestampNtzFormat?: string;
  readonly decimalSeparator?: DecimalSeparator;
  readonly nanValue?: string;
  readonly positiveInf?: string;
  readonly negativeInf?: string;
}

export type DecimalSeparator = '.' | ',';
export type DateOrder = 'dayFirst' | 'monthFirst';

/** A column's type is VOID while no value has been seen in it. */
export interface TextColumn extends Field {
  readonly decimalSeparator?: DecimalSeparator;
  readonly dateOrder?: DateOrder;
}

export type ColumnForm = Omit<TextColumn, 'name'>;

/** A value that its type cannot hold. `partial` is what the mode PERMISSIVE keeps of it. */
export class Misfit {
  constructor(readonly partial: Value = null) {}
}

export const MISFIT = new Misfit();

/** `Raw` is a value as its format's parser gives it. */
export type ValueReader<Raw> = (raw: Raw) => Value | Misfit;

/** The search for one column's type. The type only ever widens. */
export interface Guess<Raw> {
  add(raw: Raw): void;
  /**
   * A form whose values can teach it nothing more, so that kernels may pass over them. VOID asks to see every value,
   * and undefined to see none. Values that were passed over are shown again if the answer changes.
   */
  probe(): ColumnForm | undefined;
}
