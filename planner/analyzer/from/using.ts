/** USING and NATURAL: the keys come first and once. The copies that this hides can still be named with a qualifier. */
import { quoteName, TsqlError } from '../../errors.js';
import { extend, named } from '../../logical/build.js';
import { and, type Column } from '../../logical/expression.js';
import { columnsOf, type Item, type Join } from '../../logical/plan.js';
import type * as syntax from '../../sql/syntax.js';
import type { Analysis } from '../analysis.js';
import type { Relation } from '../relation.js';
import { type NamedColumn, Scope } from '../scope.js';
import { didYouMean } from '../suggest.js';
import { warnOfLossyKeys } from './lossy-keys.js';

interface Side {
  readonly keys: readonly NamedColumn[];
  readonly rest: readonly NamedColumn[];
  readonly hidden: readonly NamedColumn[];
}

export function joinUsing(
  join: Join,
  node: Pick<syntax.Join, 'using' | 'natural'>,
  scopes: readonly [Scope, Scope],
  analysis: Analysis,
): Relation {
  const names = node.using ?? sharedNames(...scopes);
  const [left, right] = [split(scopes[0], names, 'left'), split(scopes[1], names, 'right')];
  const pairs = left.keys.map(({ column }, i) => [column, right.keys[i].column]);
  const plan: Join = { ...join, condition: and(pairs.map((pair) => analysis.call('=', ...pair))) };
  warnOfLossyKeys(plan.condition, analysis);
  if (node.natural) warnOfLetterCase(left, right, analysis);

  const merge = (pair: Column[], i: number): Item => named(analysis.call('coalesce', ...pair), left.keys[i].name);
  const merged = join.type === 'full' ? pairs.map(merge) : [];
  return { plan: extend(plan, merged), scope: scopeOfUsing(join.type, [left, right], columnsOf(merged)) };
}

/** @param merged For a full join, the keys of whichever side has a row. */
export function scopeOfUsing(
  type: Join['type'] | 'cross',
  [left, right]: readonly Side[],
  merged: readonly Column[],
): Scope {
  const rest = [...left.rest, ...right.rest];
  const hidden = [...left.hidden, ...right.hidden];
  switch (type) {
    case 'semi':
    case 'anti':
      return new Scope([...left.keys, ...left.rest], left.hidden);
    case 'rightSemi':
    case 'rightAnti':
      return new Scope([...right.keys, ...right.rest], right.hidden);
    case 'right':
      return new Scope([...right.keys, ...rest], [...left.keys, ...hidden]);
    case 'full':
      return new Scope([...Scope.of(merged).visible, ...rest], [...left.keys, ...right.keys, ...hidden]);
    default:
      return new Scope([...left.keys, ...rest], [...right.keys, ...hidden]);
  }
}

export function sharedNames(left: Scope, right: Scope): string[] {
  const firsts = left.visible.filter((entry) => left.named(entry.name)[0] === entry);
  return firsts.map((entry) => entry.name).filter((name) => right.named(name).length > 0);
}

/** Spark matches the names of a natural join by their exact spelling, and so would give other rows. */
function warnOfLetterCase(left: Side, right: Side, analysis: Analysis): void {
  const respelt = left.keys.find(({ name }, i) => name !== right.keys[i].name);
  if (!respelt) return;
  const name = quoteName(respelt.name);
  analysis.warn(`NATURAL JOIN matches ${name} whatever its letter case, and Spark would not. Name it in USING.`);
}

/** Where a side has a name twice, Spark takes the first. */
export function split(scope: Scope, names: readonly string[], side: 'left' | 'right'): Side {
  const keys = names.map((name) => {
    const [key] = scope.named(name);
    if (key) return key;
    const choices = scope.visible.map((entry) => [entry.name]);
    throw new TsqlError('UNRESOLVED_USING_COLUMN_FOR_JOIN', {
      message: `The ${side} side of the join has no column named ${quoteName(name)}.`,
      hint: didYouMean([name], choices),
    });
  });
  const isKey = new Set(keys);
  return { keys, rest: scope.visible.filter((entry) => !isKey.has(entry)), hidden: scope.hidden };
}
