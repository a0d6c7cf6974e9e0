/** The ways in which GROUP BY and ORDER BY point at the select list without names: `2` and `ALL`. */
import { TsqlError } from '../../errors.js';
import type * as syntax from '../../sql/syntax.js';
import { counted } from '../../wording.js';
import { sameName, type Scope } from '../scope.js';
import type { Block, Output } from './block.js';

export function ordinalOf(node: syntax.Expression): number | undefined {
  return node.kind === 'literal' && node.type.kind === 'int' && typeof node.value === 'number' ? node.value : undefined;
}

export function outputAt(ordinal: number, { outputs }: Block, clause: 'GROUP BY' | 'ORDER BY'): Output {
  if (ordinal >= 1 && ordinal <= outputs.length) return outputs[ordinal - 1];
  throw new TsqlError(`${clause.replace(' ', '_')}_POS_OUT_OF_RANGE`, {
    message: `${clause} ${ordinal} points outside the select list, which has ${counted(outputs.length, 'column')}.`,
  });
}

/** A column named `all` comes before the keyword. */
export function isKeywordAll(node: syntax.Expression, scope: Scope): boolean {
  return node.kind === 'reference' && sameName(node.name.join('.'), 'all') && scope.named('all').length === 0;
}
