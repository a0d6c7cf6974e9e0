/** Parameters become literals of the plan. They are never part of any text. */
import { fieldOf, fromJs } from '../exec/formats/memory/from-js.js';
import { TypeEvidence } from '../exec/formats/memory/infer-type.js';
import type { Environment } from '../planner/analyzer/catalog.js';
import { TsqlError } from '../planner/errors.js';
import { literal, type Literal } from '../planner/logical/expression.js';
import { readSettings, type Settings } from '../planner/settings.js';
import { parseStatements } from '../planner/sql/parse.js';
import type { Statement } from '../planner/sql/syntax.js';
import { INT } from '../planner/types.js';
import type { QueryOptions } from './options.js';

interface Context {
  readonly settings: Settings;
  readonly warn: (message: string) => void;
}

export function parseWith(text: string, params: QueryOptions['params']): Statement[] {
  return parseStatements(text, { textOfParameter: (key) => textOfParameter(params, key) });
}

/** The parser needs the strings that stand for a name or a path, as in `IDENTIFIER(:table)`. */
export function textOfParameter(params: QueryOptions['params'] = {}, key: string | number): string | undefined {
  const value: unknown = params instanceof Map ? params.get(key) : fieldOf(params, String(key));
  return typeof value === 'string' ? value : undefined;
}

export function bindParameters(params: QueryOptions['params'], context: Context): Environment['parameters'] {
  if (params === undefined) return undefined;
  if (Array.isArray(params)) return Array.from(params, (value, i) => literalOf(`parameter ${i + 1}`, value, context));
  const entries = params instanceof Map ? [...(params as Map<string, unknown>)] : Object.entries(params);
  const given = entries.filter(([, value]) => value !== undefined);
  return new Map(given.map(([name, value]) => [name, literalOf(`:${name}`, value, context)]));
}

/** A value as a parameter would bind it. No setting has a say in that. */
export function constantOf(value: unknown): Literal {
  return literalOf('value', value, { settings: readSettings(), warn: () => {} });
}

function literalOf(name: string, value: unknown, { settings, warn }: Context): Literal {
  if (value === undefined) {
    throw new TsqlError('UNBOUND_SQL_PARAMETER', {
      message: `The ${name} is undefined.`,
      hint: 'For NULL, pass null.',
    });
  }
  // As in SQL text, a small whole number is an INT, which is what LIMIT and most functions take.
  if (typeof value === 'number' && Object.is(value | 0, value)) return literal(value, INT);
  const evidence = new TypeEvidence(name);
  evidence.add(value);
  const type = evidence.type(warn);
  return literal(fromJs(type, settings)(value), type);
}
