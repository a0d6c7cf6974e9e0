/** What `engine.checkJoin` takes and gives. */

export interface JoinCheckOptions {
  /** The keys: `'id'`, `'a=b,c=d'`, or a list of names that both sides have and of `[left, right]` pairs. */
  readonly on: string | readonly (string | readonly [left: string, right: string])[];
  readonly signal?: AbortSignal;
}

export interface SideCounts {
  readonly rows: number;
  /** Rows with a NULL in any column of the key. */
  readonly nullKeys: number;
  /** Distinct keys, without NULL, that are in more than one row. */
  readonly duplicateKeys: number;
  /** Rows without a partner, those with a NULL key included. */
  readonly unmatchedRows: number;
}

export type Fix = 'trim' | 'case' | 'leading-zeros';

export interface NearMiss {
  readonly fix: Fix;
  /** The unmatched left rows that would match if both sides had this fix, and no other. */
  readonly leftRows: number;
}

/** A key, as a text for each of its columns, and the rows that have it. */
export interface KeyExample {
  readonly key: readonly string[];
  readonly leftRows: number;
  readonly rightRows: number;
}

export interface NearMissExample {
  readonly fix: Fix;
  readonly leftKey: readonly string[];
  readonly rightKey: readonly string[];
  /** The condition with the fix, for sides named `l` and `r`. */
  readonly on: string;
}

export interface JoinFindings {
  readonly left: SideCounts;
  readonly right: SideCounts;
  /** A side is `many` if any of its keys repeats. */
  readonly relationship: `${'one' | 'many'}-to-${'one' | 'many'}`;
  readonly innerRows: number;
  readonly nearMisses: readonly NearMiss[];
  /** Of each kind, the keys with the most rows. */
  readonly examples: {
    readonly leftDuplicates: readonly KeyExample[];
    readonly rightDuplicates: readonly KeyExample[];
    readonly leftUnmatched: readonly KeyExample[];
    readonly rightUnmatched: readonly KeyExample[];
    readonly nearMisses: readonly NearMissExample[];
  };
}

/** Why a join would lose or multiply rows. `JSON.stringify()` gives the findings, and `String()` a report. */
export interface JoinCheck extends JoinFindings {
  readonly warnings: readonly string[];
  toString(): string;
  toJSON(): JoinFindings;
}
