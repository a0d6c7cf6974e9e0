/** How Spark is to read some files. */
import type { Options } from '../../../exec/formats/format.js';
import type { Field } from '../../../planner/types.js';
import { pairsOf, type Relation } from '../connect/messages.js';
import { schemaText } from '../connect/types.js';

export interface Reading {
  readonly paths: readonly string[];
  /** Empty while it is not known. */
  readonly format: string;
  readonly options: Options;
  readonly schema?: readonly Field[];
  /** What `tsql describe` shows. */
  readonly detected?: Options;
}

/** The name under which the SQL of `over` finds the relation. */
export const INPUT = 'tsql_input';

export function relationOf({ paths, format, options, schema }: Reading): Relation {
  return { read: { files: { paths, format, options: pairsOf(options), schema: schema && schemaText(schema) } } };
}

export function over(input: Relation, text: string): Relation {
  return { withViews: { root: { sql: { text } }, views: [{ named: { input, name: INPUT } }] } };
}

/** A row for each file: `path`, three more columns, and then those of the partitions. */
export function listingOf({ paths, options }: Pick<Reading, 'paths' | 'options'>): Relation {
  return relationOf({ paths, options, format: 'binaryFile' });
}

/** Spark has one name for each format. */
export function inSparkTerms<T extends Pick<Reading, 'format' | 'options'>>(given: T): T {
  const format = given.format.toLowerCase();
  if (format === 'tsv') return { ...given, format: 'csv', options: new Map([['sep', '\t'], ...given.options]) };
  if (format === 'jsonl' || format === 'ndjson') return { ...given, format: 'json' };
  // Any other may be the name of a class.
  return format.includes('.') ? given : { ...given, format };
}
