/** The generic language: a column, a number, a quoted string, or one comparison of these, as Python would compute it. */
import { quoteName, type TsqlError } from '../../../planner/errors.js';
import { BIGINT, DOUBLE, isNumeric, STRING, type DataType } from '../../../planner/types.js';
import { expr, lit, when, type Column } from '../../dataframe/column.js';
import { struct } from '../../dataframe/functions.js';
import { column, namesOf } from '../columns.js';
import { nearest, notImplementedAt } from '../origin.js';
import { truthOf } from './columns.js';
import type { Formula, Site } from './formula.js';
import type { Setting } from './setting.js';

const COMPARISON = /^((?:"[^"]*"|'[^']*'|[^"'<>=!])+)(==|!=|<=|>=|<|>)(.+)$/s;
const NO_FAILURE = 'CAST(NULL AS STRUCT<msg: STRING, stack: STRING>)';

/** In Python, NULL equals itself and differs from all else. */
const OPERATORS: Readonly<Record<string, (left: Column, right: Column) => Column>> = {
  '==': (left, right) => left.eqNullSafe(right),
  '!=': (left, right) => left.eqNullSafe(right).not(),
  '<': (left, right) => left.lt(right),
  '<=': (left, right) => left.leq(right),
  '>': (left, right) => left.gt(right),
  '>=': (left, right) => left.geq(right),
};

interface Operand {
  readonly value: Column;
  readonly type: DataType;
}

/** Python is understood only as far as it is generic. */
export function genericFormula(setting: Setting, language: 'generic' | 'python'): Formula {
  const text = setting.source().trim();

  function operand(part: string, { fields }: Site): Operand {
    const field = fields.find(({ name }) => name === part);
    const found = field ? { value: column(part), type: field.type } : constant(part);
    if (found) return found;
    if (!/^[\p{L}\d_]+$/u.test(part) || /^(true|false|none)$/i.test(part)) throw notGeneric();
    throw setting.invalid(`There is no column named ${quoteName(part)}.`, nearest(part, namesOf(fields)));
  }

  function notGeneric(): TsqlError {
    const hint = 'Set the language to sql or javascript.';
    if (language === 'python') return notImplementedAt(setting.origin, 'Python beyond one comparison', hint);
    return setting.invalid('A generic expression is a column, a number, a "string", or one comparison of these.', hint);
  }

  function compute(site: Site): Column {
    const field = site.fields.find(({ name }) => name === text);
    const parts = field ? null : COMPARISON.exec(text);
    if (!parts) return field && site.use === 'condition' ? truthOf(field) : alone(operand(text, site), site);
    const [left, right] = [parts[1], parts[3]].map((part) => operand(part.trim(), site));
    const types = [left.type, right.type];
    if (types.some(isNumeric) && types.some(({ kind }) => kind === 'string'))
      throw setting.invalid('This compares text with a number.', 'Set the language to sql, and cast one of them.');
    return OPERATORS[parts[2]](left.value, right.value);
  }

  return (site) => {
    const value = compute(site);
    if (!site.catchesFailures) return Promise.resolve(value);
    // The one thing that fails in Python, and so goes to the error output, is to order NULL.
    const isComparison = !site.fields.some(({ name }) => name === text);
    const failure = struct(lit(`${text} compares NULL.`).as('msg'), lit('').as('stack'));
    const outcome = isComparison ? when(value.isNull(), failure) : expr(NO_FAILURE);
    return Promise.resolve(struct(value.as('value'), outcome.as('failure')));
  };
}

function alone({ value, type }: Operand, { use }: Site): Column {
  if (use === 'value') return value;
  return value.notEqual(type.kind === 'string' ? lit('') : 0);
}

function constant(text: string): Operand | undefined {
  if (/^-?\d+$/.test(text)) return { value: lit(BigInt(text)), type: BIGINT };
  if (/^-?\d+\.\d*$/.test(text)) return { value: lit(text).cast('double'), type: DOUBLE };
  return /^("[^"\\]*"|'[^'\\]*')$/.test(text) ? { value: lit(text.slice(1, -1)), type: STRING } : undefined;
}
