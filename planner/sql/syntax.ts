/**
 * The syntax tree: what a statement says, before any name is looked up. Nodes are read-only plain values, tagged by
 * `kind`. Names keep the letter case in which they were written, without quotes.
 */
import type { Span } from '../errors.js';

export type * from './syntax-dataframe.js';
export type * from './syntax-expression.js';
export type * from './syntax-query.js';
export type * from './syntax-statement.js';

/** A tree that was built by code, and not parsed from text, has no spans. */
export interface Node {
  readonly span?: Span;
}

/** The parts of a dotted name: `db.t` is `['db', 't']`. */
export type Name = readonly string[];
