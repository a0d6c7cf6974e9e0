/** `MapToFields` and `Filter`, whose failing rows `error_handling` sends to an output of their own. */
import { quoteName } from '../../../planner/errors.js';
import { callFunction } from '../../dataframe/call.js';
import type { Column } from '../../dataframe/column.js';
import type { DataFrame } from '../../dataframe/dataframe.js';
import { struct } from '../../dataframe/functions.js';
import { column, fieldsOf, namesOf } from '../columns.js';
import { notImplementedAt } from '../origin.js';
import { languageOf, readFormula, type Formula, type Site } from './formula.js';
import type { Setting } from './setting.js';
import type { Mapper } from './transform.js';

export function filter(config: Setting): Mapper {
  config.withKeys(['keep', 'language', 'error_handling']);
  const keep = readFormula(config.required('keep'), languageOf(config));
  return rowByRow(config, [keep], 'condition', (rows, [condition], names) =>
    rows.filter(condition).select(names.map(column)),
  );
}

export function mapToFields(config: Setting): Mapper {
  config.withKeys(['fields', 'append', 'drop', 'language', 'error_handling']);
  const language = languageOf(config);
  const fields = [...(config.entries().get('fields') ?? config.required('fields')).entries()];
  const formulas = fields.map(([, setting]) => readFormula(setting, language));
  const appends = config.optional('append')?.flag() ?? false;
  const dropped = config.optional('drop')?.oneOrMore() ?? [];
  if (dropped.length > 0 && !appends) throw config.required('drop').invalid('Only append: true keeps columns to drop.');

  return rowByRow(config, formulas, 'value', (rows, values, names) => {
    const droppedNames = dropped.map((name) => name.nameOf('column', names));
    const kept = appends ? names.filter((name) => !droppedNames.includes(name)) : [];
    const clash = fields.find(([name]) => kept.includes(name));
    if (clash)
      throw clash[1].invalid(`The input already has ${quoteName(clash[0])}.`, 'To replace it, list it in drop.');
    return rows.select([...kept.map(column), ...fields.map(([name], i) => values[i].as(name))]);
  });
}

/** Makes the main output of the rows that did not fail, the formulas' values, and the names of the input's columns. */
type Finish = (rows: DataFrame, values: readonly Column[], names: readonly string[]) => DataFrame;

function rowByRow(config: Setting, formulas: readonly Formula[], use: Site['use'], finish: Finish): Mapper {
  const errorOutput = errorOutputOf(config);
  return {
    kind: 'mapper',
    errorOutput,
    async apply(input, context) {
      const fields = await fieldsOf(input);
      const names = namesOf(fields);
      const site = { input, fields, context, use, catchesFailures: errorOutput !== undefined };
      const results: Column[] = [];
      for (const formula of formulas) results.push(await formula(site));
      if (!errorOutput) return [finish(input, results, names)];

      const tried = input.select([...names.map(column), ...results.map((it, i) => it.as(`outcome#${i}`))]);
      if (context.phase === 'run') tried.cache();
      const outcomes = results.map((_, i) => column(`outcome#${i}`));
      const values = outcomes.map((outcome) => outcome.getField('value'));
      const failure = callFunction('coalesce', ...outcomes.map((outcome) => outcome.getField('failure')));
      return [finish(tried.filter(failure.isNull()), values, names), failedRows(tried, failure, names)];
    },
  };
}

function failedRows(tried: DataFrame, failure: Column, names: readonly string[]): DataFrame {
  const element = struct(names.map(column)).as('element');
  return tried
    .filter(failure.isNotNull())
    .select([element, ...['msg', 'stack'].map((it) => failure.getField(it).as(it))]);
}

function errorOutputOf(config: Setting): Setting | undefined {
  const handling = config.optional('error_handling');
  if (!handling) return undefined;
  if (languageOf(config) === 'sql') throw notImplementedAt(handling.origin, 'error_handling for SQL', 'Use try_cast.');
  const threshold = handling.optional('threshold');
  if (threshold) throw notImplementedAt(threshold.origin, 'a threshold of errors');
  return handling.withKeys(['output']).required('output');
}
