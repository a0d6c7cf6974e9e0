/** Reads the arguments of `DataFrame.join`. */
import { TsqlError } from '../../planner/errors.js';
import { parseExpression } from '../../planner/sql/parse.js';
import type * as syntax from '../../planner/sql/syntax.js';
import { checkOptions, type Checks, invalidArgument } from '../options.js';
import { Column, expressionOf } from './column.js';

/** The names of the columns that must be equal, one such name, or a condition as a Column or in SQL. */
export type JoinCondition = readonly string[] | Column | readonly Column[] | string;

type Sided<Kind extends string> = `${'left' | 'right'}${'' | '_'}${Kind}`;

/** As in Spark, letter case and underscores do not matter. */
export type JoinType =
  | 'inner'
  | 'cross'
  | 'left'
  | 'right'
  | 'outer'
  | 'full'
  | `full${'' | '_'}outer`
  | 'semi'
  | 'anti'
  | Sided<'outer' | 'semi' | 'anti'>;

export interface JoinOptions {
  /** Put before the name of every column of that side, except those that a join by names matches on. */
  readonly leftPrefix?: string;
  readonly rightPrefix?: string;
  /** Makes the query fail if a side that is said to be `one` has a key twice. */
  readonly validate?: 'one-to-one' | 'many-to-one' | 'one-to-many';
}

const SPELLINGS: readonly (readonly [syntax.JoinType, ...string[]])[] = [
  ['inner', 'inner'],
  ['cross', 'cross'],
  ['left', 'left', 'left_outer'],
  ['right', 'right', 'right_outer'],
  ['full', 'full', 'outer', 'full_outer'],
  ['semi', 'semi', 'left_semi'],
  ['anti', 'anti', 'left_anti'],
  ['rightSemi', 'right_semi'],
  ['rightAnti', 'right_anti'],
];

const PREFIX = [
  'a string without periods',
  (value: unknown) => typeof value === 'string' && !value.includes('.'),
] as const;

const CHECKS: Checks<JoinOptions> = {
  leftPrefix: PREFIX,
  rightPrefix: PREFIX,
  validate: [
    "'one-to-one', 'many-to-one' or 'one-to-many'",
    (value) => value === 'one-to-one' || value === 'many-to-one' || value === 'one-to-many',
  ],
};

/** @internal */
export function joinTerms(
  on: JoinCondition | undefined,
  type: string,
  options: JoinOptions,
): Omit<syntax.JoinStep, 'right'> {
  checkOptions(options, CHECKS);
  return { kind: 'joinWith', type: joinTypeNamed(type), ...matching(on), ...options };
}

function joinTypeNamed(name: string): syntax.JoinType {
  const plain = (text: string): string => String(text).toLowerCase().replaceAll('_', '');
  const found = SPELLINGS.find(([, ...names]) => names.map(plain).includes(plain(name)));
  if (found) return found[0];
  throw new TsqlError('UNSUPPORTED_JOIN_TYPE', {
    message: `There is no join type named '${name}'.`,
    hint: `The types are ${SPELLINGS.flatMap(([, ...names]) => names).join(', ')}.`,
  });
}

function matching(on: JoinCondition | undefined): Pick<syntax.JoinStep, 'on' | 'using'> {
  if (on === undefined) return {};
  if (on instanceof Column) return { on: expressionOf(on) };
  if (typeof on === 'string') return matchingText(on);
  const list: readonly unknown[] = Array.isArray(on) ? on : [];
  if (list.length > 0 && list.every((name) => typeof name === 'string')) return { using: [...list] };
  if (list.length > 0 && list.every((part) => part instanceof Column)) return matching(list.reduce((a, b) => a.and(b)));
  throw invalidArgument('A join needs the names of columns, or a condition.', 'For all pairs of rows, use crossJoin.');
}

/** As in Spark, a lone name is a column that both sides have. */
function matchingText(text: string): Pick<syntax.JoinStep, 'on' | 'using'> {
  try {
    const on = parseExpression(text);
    return on.kind === 'reference' && on.name.length === 1 ? { using: on.name } : { on };
  } catch (error) {
    const isOnlyWords = /^[\p{L}\p{N}_ ]+$/u.test(text);
    if (isOnlyWords) return { using: [text] };
    throw error;
  }
}
