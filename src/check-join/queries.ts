/**
 * The queries of a join check. They all read the census, which has a row for each distinct key of either side:
 *
 *     key0  leftRows  rightRows  hasNull  canMatch
 *     'a'          2          3    false      true     6 rows of the join, counted and never made
 *     'b'          1          0    false      true
 *     NULL         1          1     true     false
 */
import type { Expression, Query, Relation } from '../../planner/sql/syntax.js';
import { sameType } from '../../planner/types.js';
import { allOf, call, column, derived, equal, listOf, recordOf, select, struct, top, type Term } from './build.js';
import { fixed, FIXES } from './fixes.js';
import { SIDES, type BySide, type Key, type Side } from './keys.js';
import type { Fix, JoinFindings, NearMissExample, SideCounts } from './result.js';

export interface Subject {
  readonly relations: BySide<Relation>;
  readonly keys: readonly Key[];
  readonly ansi: boolean;
}

/** The one row of `countsQuery`. */
export interface Counts extends BySide<SideCounts>, Omit<JoinFindings['examples'], 'nearMisses'> {
  readonly totals: {
    readonly innerRows: number;
    /** Rows whose key is text that is not of the other side's type, and one such text. */
    readonly unreadableRows: number;
    readonly unreadableText: string | null;
  };
}

/** The one row of `nearMissesQuery`. */
export type NearMisses = Readonly<
  Record<Fix, { readonly leftRows: number; readonly examples: readonly Omit<NearMissExample, 'fix' | 'on'>[] }>
>;

const EXAMPLES = 3;
const CENSUS: Relation = { kind: 'table', name: ['census'] };
const OTHER = { left: 'right', right: 'left' } as const;

const keyColumns = (keys: readonly Key[]): string[] => keys.map((_, i) => `key${i}`);
const sumWhere = (value: string, condition: string): string => `coalesce(sum(if(${condition}, ${value}, 0)), 0)`;
const repeats = (side: Side): string => `NOT hasNull AND ${side}Rows > 1`;
const isUnmatched = (side: Side): string => `${side}Rows > 0 AND (NOT canMatch OR ${OTHER[side]}Rows = 0)`;

export function countsQuery(subject: Subject): Query {
  const { keys } = subject;
  const totals = {
    innerRows: sumWhere('leftRows * rightRows', 'canMatch'),
    unreadableRows: sumWhere('leftRows + rightRows', 'NOT canMatch AND NOT hasNull'),
    unreadableText: call('min', [
      call(
        'coalesce',
        keys.map((_, i) => `unread${i}`),
      ),
    ]),
  };
  return withCensus(subject, {
    left: sideCounts('left'),
    right: sideCounts('right'),
    totals: recordOf(totals, { from: CENSUS }),
    leftDuplicates: examples(keys, 'left', repeats('left')),
    rightDuplicates: examples(keys, 'right', repeats('right')),
    leftUnmatched: examples(keys, 'left', `NOT hasNull AND ${isUnmatched('left')}`),
    rightUnmatched: examples(keys, 'right', `NOT hasNull AND ${isUnmatched('right')}`),
  });
}

export function nearMissesQuery(subject: Subject): Query {
  const fixes = Object.keys(FIXES) as Fix[];
  return withCensus(subject, Object.fromEntries(fixes.map((fix) => [fix, nearMiss(subject.keys, fix)])));
}

function withCensus(subject: Subject, items: Readonly<Record<string, Term>>): Query {
  return { kind: 'with', recursive: false, tables: [{ name: 'census', query: census(subject) }], body: select(items) };
}

function census(subject: Subject): Query {
  const { keys } = subject;
  const inputs = SIDES.map((side) => keysOfSide(subject, side));
  const groups = keys.flatMap((_, i) => [`key${i}`, `unread${i}`]);
  const items = {
    ...Object.fromEntries(groups.map((name) => [name, name])),
    leftRows: 'sum(isLeft)',
    rightRows: 'count(*) - sum(isLeft)',
    hasNull: call('not', [allOf(keys.map((_, i) => `key${i} IS NOT NULL OR unread${i} IS NOT NULL`))]),
    canMatch: allOf(keyColumns(keys).map((name) => `${name} IS NOT NULL`)),
  };
  const from = derived({ kind: 'setOperation', operator: 'union', all: true, inputs });
  return select(items, { from, groupBy: groups });
}

/** Each key as the join would compare it. Text that cannot be cast for that is kept apart, as `unread`. */
function keysOfSide({ relations, keys, ansi }: Subject, side: Side): Query {
  const items = keys.flatMap(({ [side]: { name, type }, comparedAs }, i): [string, Term][] => {
    const input = column(name);
    const compared: Expression = { kind: ansi ? 'tryCast' : 'cast', input, type: comparedAs };
    const mayFail = type.kind === 'string' && !sameType(type, comparedAs);
    return [
      [`key${i}`, compared],
      [`unread${i}`, mayFail ? call('if', [call('isnull', [compared]), input, 'NULL']) : 'CAST(NULL AS STRING)'],
    ];
  });
  return select({ ...Object.fromEntries(items), isLeft: side === 'left' ? '1' : '0' }, { from: relations[side] });
}

function sideCounts(side: Side): Expression {
  const counts: Record<keyof SideCounts, Term> = {
    rows: sumWhere(`${side}Rows`, 'true'),
    nullKeys: sumWhere(`${side}Rows`, 'hasNull'),
    duplicateKeys: sumWhere('1', repeats(side)),
    unmatchedRows: sumWhere(`${side}Rows`, isUnmatched(side)),
  };
  return recordOf(counts, { from: CENSUS });
}

function keyAsText(keys: readonly Key[], table: string): Expression {
  return call(
    'array',
    keys.map((_, i) => `coalesce(CAST(${table}.key${i} AS STRING), ${table}.unread${i})`),
  );
}

function examples(keys: readonly Key[], side: Side, where: string): Expression {
  const order = [`-${side}Rows`, ...keys.flatMap((_, i) => [`key${i}`, `unread${i}`])];
  const from = derived(top(EXAMPLES, order, select(['*'], { from: CENSUS, where })), 'most');
  return listOf(select({ key: keyAsText(keys, 'most'), leftRows: 'leftRows', rightRows: 'rightRows' }, { from }));
}

/** The count is a semi join, and the example joins a single key, so neither can multiply rows. */
function nearMiss(keys: readonly Key[], fix: Fix): Expression {
  const on = allOf(keys.map((key, i) => equal(fixed(`l.key${i}`, key, fix), fixed(`r.key${i}`, key, fix))));
  const left = derived(select(['*'], { from: CENSUS, where: 'canMatch AND rightRows = 0' }), 'l');
  const right = derived(select(['*'], { from: CENSUS, where: 'canMatch AND rightRows > 0' }), 'r');
  const near: Relation = { kind: 'join', type: 'semi', left, right, on };

  const first = derived(top(1, ['-leftRows', ...keyColumns(keys)], select(['*'], { from: near })), 'l');
  const pair = { leftKey: keyAsText(keys, 'l'), rightKey: keyAsText(keys, 'r') };
  const pairs = select(pair, { from: { kind: 'join', type: 'inner', left: first, right, on } });
  return struct({
    leftRows: { kind: 'scalarQuery', query: select([sumWhere('leftRows', 'true')], { from: near }) },
    examples: listOf(top(1, ['rightKey'], pairs)),
  });
}
