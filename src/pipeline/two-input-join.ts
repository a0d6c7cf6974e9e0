/** The Join processor of StreamSets Transformer, for both pipeline formats. */
import { quoteName, TsqlError } from '../../planner/errors.js';
import { expr } from '../dataframe/column.js';
import type { DataFrame } from '../dataframe/dataframe.js';
import type { JoinOptions } from '../dataframe/join.js';
import { INVALID_PIPELINE, nearest } from './origin.js';

const JOIN_TYPES = [
  'cross',
  'inner',
  'full_outer',
  'left_anti',
  'left_outer',
  'left_semi',
  'right_anti',
  'right_outer',
] as const;

export interface TwoInputJoin {
  /** Also as StreamSets shows it, such as `Left outer`. The default is `inner`. */
  readonly joinType?: string;
  /** Columns that both sides have. Each is given once, first, and without a prefix. */
  readonly matchingFields?: readonly string[];
  /** In SQL, over the names that the columns have before any prefix. */
  readonly condition?: string;
  readonly leftPrefix?: string;
  readonly rightPrefix?: string;
  readonly cache?: boolean;
  readonly validate?: string;
}

export function twoInputJoin(left: DataFrame, right: DataFrame, spec: TwoInputJoin): DataFrame {
  const { matchingFields, condition, leftPrefix, rightPrefix, validate } = spec;
  const type = joinTypeNamed(spec.joinType ?? 'inner');
  const criteria = [matchingFields?.length ? matchingFields : undefined, condition ? expr(condition) : undefined];
  // StreamSets keeps the criteria when the type is changed to cross, and does not use them.
  const [on, other] = type === 'cross' ? [] : criteria.filter((criterion) => criterion !== undefined);
  if (type !== 'cross' && (!on || other)) {
    throw new TsqlError(INVALID_PIPELINE, { message: 'The join needs either matching fields or a condition.' });
  }
  const joined = left.join(right, on, type, { leftPrefix, rightPrefix, validate } as JoinOptions);
  return spec.cache ? joined.cache() : joined;
}

export function joinTypeNamed(name: string): (typeof JOIN_TYPES)[number] {
  const letters = (text: string): string => text.toLowerCase().replace(/[ _-]/g, '');
  const type = JOIN_TYPES.find((it) => letters(it) === letters(name) || letters(it) === `${letters(name)}outer`);
  if (type) return type;
  const message = `There is no type of join named ${quoteName(name)}.`;
  throw new TsqlError('UNSUPPORTED_JOIN_TYPE', { message, hint: nearest(name, JOIN_TYPES) });
}
