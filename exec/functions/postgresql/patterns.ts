/** PostgreSQL's regular expressions, as far as they can be respelled as Java's. */
import { notImplemented } from '../../../planner/errors.js';
import type { BindContext } from '../../../planner/functions.js';
import { type Expression, literal } from '../../../planner/logical/expression.js';
import { STRING } from '../../../planner/types.js';
import { type Definition, type Family, t, takes } from '../define.js';
import { internal, textOf } from './declare.js';

const PART = /\\[^]|\[\^?\]?(?:\\[^]|\[[:.=][^\]]*\]|[^\]\\])*\]|\(\?[^]|\{\d+,?\d*\}|^\*\*\*|[^]/gu;
const AGREED_ESCAPE = /^\\([dDsSwWnrtf]|[^a-zA-Z\d])$/;

function respell(pattern: string): string {
  return pattern.replace(PART, (part) => {
    const isClass = part.length > 1 && part[0] === '[';
    const escapes = part.match(/\\[^]/gu) ?? [];
    const differs = isClass ? /^\[\^?\]|.\[|&&/.test(part) : /^(\(\?[^:=!]|\*\*\*)/.test(part);
    if (differs || !escapes.every((escape) => AGREED_ESCAPE.test(escape))) {
      throw notImplemented(`${part} in PostgreSQL's regular expressions`);
    }
    return part === '$' ? '\\z' : part;
  });
}

function compiled(pattern: string, flags: string): Expression {
  return literal(`(?s${flags.includes('i') ? 'iu' : ''})${pattern}`, STRING);
}

function matching(symbol: string, flags: string): Definition {
  return internal(symbol, [
    takes(t.string, t.constant(t.string)).rewrite(([input, pattern], context) =>
      context.call('rlike', input, compiled(respell(textOf(pattern)), flags)),
    ),
  ]);
}

function replace([input, ...constants]: readonly Expression[], context: BindContext): Expression {
  const [pattern, replacement, flags = ''] = constants.map(textOf);
  if (!/^[gi]*$/.test(flags)) throw notImplemented(`the flags '${flags}' of regexp_replace`);
  // PostgreSQL takes the longest match and Java the first. They agree while no choice can hide a longer one.
  const bare = pattern.replace(PART, (part) => (/^[\\[]/.test(part) ? 'x' : part));
  if (/\||[*+?}]\?|\)[*+?{]|[^(]\?./.test(bare)) {
    throw notImplemented('alternatives, optional parts, repeated groups or lazy matching in regexp_replace');
  }
  const respelled = replacement.replace(/\\[1-9&\\]|[\\$]/g, (part) =>
    /[1-9&]/.test(part) ? `$${part[1].replace('&', '0')}` : `\\${part[0]}`,
  );
  if (/\\[1-9&]\d/.test(replacement)) throw notImplemented('a digit after a group in the replacement');
  if (flags.includes('g')) {
    return context.call('regexp_replace', input, compiled(respell(pattern), flags), literal(respelled, STRING));
  }
  // Only the first match: one match takes in the text before it, which is put back.
  if (replacement.includes('\\&')) throw notImplemented('\\& without the flag g');
  const shifted = respelled.replace(/\\.|\$(\d)/g, (part, group?: string) => (group ? `$${Number(group) + 1}` : part));
  const first = compiled(`\\A(.*?)${respell(pattern)}`, flags);
  return context.call('regexp_replace', input, first, literal(`$1${shifted.replace(/^\d/, '\\$&')}`, STRING));
}

const constant = t.constant(t.exactly(t.string));

export const patterns: Family = [
  matching('~', ''),
  matching('~*', 'i'),
  internal('regexp_replace', [takes(t.string, constant, constant, t.optional(constant)).rewrite(replace)]),
];
