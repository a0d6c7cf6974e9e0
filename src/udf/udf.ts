/** A JavaScript function as a function of SQL. */
import { functionCatalog } from '../../exec/functions/registry.js';
import { parseDataType } from '../../planner/sql/parse.js';
import type { DataType } from '../../planner/types.js';
import { type BigintMode, checkOptions, type Checks, invalidArgument } from '../options.js';

/** Its arguments are as `toRows()` gives values, with `null` for NULL. Like parsed JSON, they have no static type. */
export type UdfBody = (...args: ReturnType<typeof JSON.parse>[]) => unknown;

export interface UdfOptions {
  /** The type of its results, as SQL writes it: `'double'`, `'array<string>'`. The default is `'string'`. */
  readonly returns?: string;
  /** Set it to false if the same arguments may give another result. The function is then called once for each row. */
  readonly deterministic?: boolean;
}

/** @internal */
export interface Udf {
  readonly name: string;
  readonly body: (...args: unknown[]) => unknown;
  readonly type: DataType;
  readonly isDeterministic: boolean;
  readonly bigint?: BigintMode;
}

const CHECKS: Checks<UdfOptions> = {
  returns: ["a type such as 'double'", (value) => typeof value === 'string'],
  deterministic: ['true or false', (value) => typeof value === 'boolean'],
};

/** The analyzer gives these a meaning before it looks for a function. */
const RESERVED = ['struct', 'grouping', 'grouping_id', 'input_file_name'];

/** @internal */
export function defineUdf(name: string, body: UdfBody, options: UdfOptions): Udf {
  checkOptions(options, CHECKS);
  if (typeof name !== 'string' || name === '') throw invalidArgument('The name of a UDF must be a string.');
  if (typeof body !== 'function') throw invalidArgument(`The UDF ${name} must be a function.`);
  const builtIn = functionCatalog.find(name.toLowerCase());
  if (RESERVED.includes(name.toLowerCase()) || (builtIn && builtIn.kind !== 'scalar')) {
    throw invalidArgument(`A UDF cannot take the place of ${name}.`, 'Give it another name.');
  }
  const type = parseDataType(options.returns ?? 'string');
  return { name, body: body as Udf['body'], type, isDeterministic: options.deterministic ?? true };
}
