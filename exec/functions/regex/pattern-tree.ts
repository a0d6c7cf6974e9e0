/** A regular expression whose flags are already applied, so that each node means one thing. */

export type PatternNode =
  /** JavaScript source that matches one character, or none if it is an assertion. */
  | { readonly kind: 'character' | 'assertion'; readonly source: string }
  | { readonly kind: 'sequence' | 'choice'; readonly parts: readonly PatternNode[] }
  | { readonly kind: 'capture'; readonly body: PatternNode; readonly group: number }
  | { readonly kind: 'atomic'; readonly body: PatternNode }
  | { readonly kind: 'look'; readonly body: PatternNode; readonly how: '=' | '!' | '<=' | '<!' }
  | Repetition
  | { readonly kind: 'reference'; readonly group: number };

export interface Repetition {
  readonly kind: 'repetition';
  readonly body: PatternNode;
  readonly least: number;
  readonly most: number;
  readonly isLazy: boolean;
}

export interface ParsedPattern {
  readonly root: PatternNode;
  readonly groupCount: number;
  readonly groupsByName: ReadonlyMap<string, number>;
}
