/** The messages of `wire.ts`. */
import type { SimpleType } from '../../../planner/types.js';

export interface Text {
  readonly text: string;
}

export interface Pair {
  readonly key: string;
  readonly value: string;
}

/** Something that has rows. */
export type Relation =
  | { readonly sql: Text }
  | { readonly read: { readonly files: Files } }
  | { readonly inlineRows: { readonly data?: Uint8Array; readonly schema: string } }
  | { readonly uploadedRows: { readonly dataHashes: readonly string[]; readonly schemaHash: string } }
  | { readonly checkpoint: Text }
  | { readonly named: { readonly input: Relation; readonly name: string } }
  /** The root is SQL, and the views, which are `named`, exist only while it is analyzed. */
  | { readonly withViews: { readonly root: Relation; readonly views: readonly Relation[] } }
  | { readonly observed: { readonly input: Relation; readonly name: string; readonly aggregates: { sql: Text }[] } };

export interface Files {
  readonly format: string;
  readonly schema?: string;
  readonly options: readonly Pair[];
  readonly paths: readonly string[];
}

export const SAVE_MODES = { append: 1, overwrite: 2, error: 3, ignore: 4 } as const;
export const EXPLAIN_MODES = { simple: 1, extended: 2, codegen: 3, cost: 4, formatted: 5 } as const;
export const INTERRUPT_ONE_OPERATION = 3;

export interface Write {
  readonly input: Relation;
  readonly format: string;
  readonly path: string;
  readonly mode: number;
  readonly partitionBy: readonly string[];
  readonly options: readonly Pair[];
}

export type Command =
  | { readonly write: Write }
  | { readonly statement: { readonly input: Relation } }
  | { readonly checkpoint: { readonly input: Relation; readonly isOnExecutors: true; readonly isEager: true } }
  | { readonly forget: { readonly checkpoint: Text } };

export type Plan = { readonly query: Relation } | { readonly command: Command };

/** Only the member that `kind` names is there. */
export interface Type {
  readonly kind?:
    | SimpleType['kind']
    | Exclude<keyof Type, 'kind'>
    | ('char' | 'varchar' | 'variant' | 'geometry' | 'geography' | 'time');
  readonly decimal: { readonly precision: number; readonly scale: number };
  readonly yearMonthInterval: { readonly from: number; readonly to: number };
  readonly dayTimeInterval: { readonly from: number; readonly to: number };
  readonly array: { readonly element: Type };
  readonly map: { readonly key: Type; readonly value: Type };
  readonly struct: { readonly fields: readonly { readonly name: string; readonly type: Type }[] };
  readonly userType: { readonly storedAs: Type };
}

export interface Stage {
  readonly id: number;
  readonly tasks: number;
  readonly finishedTasks: number;
  readonly isDone: boolean;
}

export interface Operator {
  readonly name: string;
  readonly id: number;
  /** The root is its own parent. */
  readonly parent: number;
  readonly metrics: Readonly<Record<string, { readonly value: number } | undefined>>;
}

export interface Artifact {
  readonly name: string;
  readonly content: { readonly data: Uint8Array; readonly crc: number };
}

/** One of the stream of answers to a plan. */
export interface Outcome {
  readonly schema: Type | null;
  readonly batch: { readonly rows: number; readonly data: Buffer } | null;
  readonly progress: { readonly stages: readonly Stage[] } | null;
  readonly metrics: { readonly operators: readonly Operator[] } | null;
  readonly observations: readonly { readonly values: readonly { readonly count: number }[] }[];
  /** The rows that a statement gave. */
  readonly reply: { readonly rows: { readonly inlineRows: { readonly data: Buffer } } } | null;
  readonly kept: { readonly checkpoint: Text } | null;
}

/** For each method, what it takes besides the session's identity, and what it gives. */
export interface Methods {
  AnalyzePlan: [
    { schema: { plan: Plan } } | { explain: { plan: Plan; mode: number } } | { inputFiles: { plan: Plan } },
    { schema: { type: Type }; explain: Text; inputFiles: { keys: string[] } },
  ];
  ExecutePlan: [{ plan: Plan; operation: string }, Outcome];
  Config: [
    { change: { set: { pairs: Pair[]; isLenient: true } } | { get: { keys: [] } } | { unset: { keys: string[] } } },
    { warnings: string[] },
  ];
  AddArtifacts: [{ batch: { artifacts: Artifact[] } }, { receipts: { isIntact: boolean }[] }];
  Interrupt: [{ scope: number; operation: string }, object];
  ReleaseSession: [object, object];
}

export type Method = keyof Methods;
export type Request<M extends Method> = Methods[M][0];
export type Response<M extends Method> = Methods[M][1] & { readonly serverSession?: string };

export function pairsOf(entries: Iterable<readonly [string, string]>): Pair[] {
  return Array.from(entries, ([key, value]) => ({ key, value }));
}
