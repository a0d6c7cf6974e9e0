/** Reads which columns are to be joined, and finds the types in which the join would compare them. */
import { comparisonType } from '../../planner/coercion/common-type.js';
import { TsqlError } from '../../planner/errors.js';
import type { Column } from '../../planner/logical/expression.js';
import type { Relation } from '../../planner/sql/syntax.js';
import type { DataType } from '../../planner/types.js';
import type { Execution } from '../execution.js';
import { invalidArgument } from '../options.js';
import { allOf, column, equal, select } from './build.js';
import type { JoinCheckOptions } from './result.js';

export type Side = 'left' | 'right';
export type BySide<T> = Readonly<Record<Side, T>>;

export const SIDES = ['left', 'right'] as const;

export interface Key extends BySide<Pick<Column, 'name' | 'type'>> {
  readonly comparedAs: DataType;
}

export function keyNamesOf(on: JoinCheckOptions['on']): BySide<string>[] {
  const keys = typeof on === 'string' ? parseKeys(on) : on;
  const pairs = keys.map((key) => (typeof key === 'string' ? [key, key] : key));
  const isPair = (pair: unknown): boolean =>
    Array.isArray(pair) && pair.length === 2 && pair.every((name) => typeof name === 'string' && name !== '');
  if (pairs.length > 0 && pairs.every(isPair)) return pairs.map(([left, right]) => ({ left, right }));
  throw invalidArgument(
    'The keys must be column names, or pairs of them.',
    'Write id, or a=b,c=d. A name with a comma or an equals sign goes in backquotes.',
  );
}

/** `a=b,c` gives `[['a', 'b'], 'c']`. */
function parseKeys(text: string): (string | string[])[] {
  const keys = [['']];
  for (const [token] of text.matchAll(/\s*`(?:``|[^`])*`\s*|[^,=]+|[,=]/g)) {
    const names = keys[keys.length - 1];
    if (token === ',') keys.push(['']);
    else if (token === '=') names.push('');
    else names[names.length - 1] += unquoted(token.trim());
  }
  return keys.map((names) => (names.length === 1 ? names[0] : names));
}

function unquoted(name: string): string {
  return /^`.*`$/s.test(name) ? name.slice(1, -1).replaceAll('``', '`') : name;
}

export async function resolveKeys(
  relations: BySide<Relation>,
  names: readonly BySide<string>[],
  execution: Execution,
): Promise<Key[]> {
  async function columnsOf(side: Side): Promise<readonly Column[]> {
    const query = select(
      names.map((name) => column(name[side])),
      { from: relations[side] },
    );
    try {
      return (await execution.rowsOf(query)()).columns;
    } catch (error) {
      if (!(error instanceof TsqlError) || !error.code.startsWith('UNRESOLVED_COLUMN')) throw error;
      throw new TsqlError(error.code, { ...error.details, message: `On the ${side} side: ${error.details.message}` });
    }
  }
  const [left, right] = [await columnsOf('left'), await columnsOf('right')];
  await analyzeJoin(relations, names, execution);
  return names.map((_, i) => ({
    left: left[i],
    right: right[i],
    comparedAs: comparisonType(left[i], right[i], execution.settings)!,
  }));
}

/** The join is never run, but it refuses types that cannot be compared, and warns of those that lose digits. */
async function analyzeJoin(
  relations: BySide<Relation>,
  names: readonly BySide<string>[],
  execution: Execution,
): Promise<void> {
  const [left, right] = SIDES.map((name): Relation => ({ kind: 'aliased', input: relations[name], alias: { name } }));
  const on = allOf(names.map((name) => equal(column('left', name.left), column('right', name.right))));
  await execution.rowsOf(select(['1'], { from: { kind: 'join', type: 'inner', left, right, on } }))();
}
