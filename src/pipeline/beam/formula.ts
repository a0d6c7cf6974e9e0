/** What is computed for each row, in any of the languages: a field, a condition, or the input of an aggregate. */
import type { Field } from '../../../planner/types.js';
import { expr, type Column } from '../../dataframe/column.js';
import type { DataFrame } from '../../dataframe/dataframe.js';
import type { Context } from '../model.js';
import { notImplementedAt } from '../origin.js';
import { genericFormula } from './generic.js';
import { javascriptFormula } from './javascript.js';
import type { Setting } from './setting.js';
import { checkSql, type SqlUse } from './sql.js';

export type Language = 'generic' | 'sql' | 'python' | 'javascript';

export interface Site {
  readonly input: DataFrame;
  readonly fields: readonly Field[];
  readonly context: Context;
  /** A `condition` is true or false, whatever the formula gives. */
  readonly use: 'value' | 'condition';
  /** Asks for a struct of the `value` and the `failure`, which is NULL or has a `msg` and a `stack`. */
  readonly catchesFailures?: boolean;
}

export type Formula = (site: Site) => Promise<Column>;

export function languageOf(config: Setting): Language {
  const setting = config.optional('language');
  const name = setting?.nameOf('language', ['generic', 'sql', 'calcite', 'javascript', 'python', 'java']) ?? 'generic';
  if (name === 'java') throw notImplementedAt((setting ?? config).origin, 'Java', 'Use sql or javascript.');
  return name === 'calcite' ? 'sql' : name;
}

export function readFormula(setting: Setting, language: Language): Formula {
  if (language === 'javascript') return javascriptFormula(setting);
  const hasCode = setting.isMapping && (setting.optional('callable') ?? setting.optional('path'));
  if (hasCode && language === 'python') throw notImplementedAt(setting.origin, 'Python', 'Use sql or javascript.');
  if (hasCode) throw setting.invalid(`The language ${language} has no functions.`, 'Set language: javascript.');
  // These expressions have a type of their own, so that `output_type` has nothing to add.
  const expression = setting.isMapping
    ? setting.withKeys(['expression', 'output_type']).required('expression')
    : setting;
  return language === 'sql' ? sqlFormula(expression) : genericFormula(expression, language);
}

export function sqlFormula(setting: Setting, text = setting.source()): Formula {
  return async ({ input, context, use }) => {
    const build: SqlUse['build'] = (tables) => {
      const [rows] = tables.values();
      return use === 'condition' ? rows.filter(expr(text)) : rows.select(expr(text));
    };
    const tables = new Map([['input', input]]);
    if (context.phase === 'check') await checkSql({ text, origin: setting.origin, tables, build }, context);
    return expr(text);
  };
}
