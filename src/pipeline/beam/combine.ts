/** `Combine`: the keys of each group, and then its aggregates. */
import type { Field } from '../../../planner/types.js';
import { callFunction } from '../../dataframe/call.js';
import { expr, lit, type Column } from '../../dataframe/column.js';
import type { DataFrame } from '../../dataframe/dataframe.js';
import { column, fieldsOf, namesOf } from '../columns.js';
import { at, notImplementedAt } from '../origin.js';
import { languageOf, readFormula, sqlFormula, type Formula, type Language } from './formula.js';
import { Setting } from './setting.js';
import type { Mapper } from './transform.js';

/** Unlike their namesakes in SQL, `count` and `group` take NULLs in. `any` and `all` are given conditions. */
const BUILT_IN: Readonly<Record<string, (value: Column) => Column>> = {
  sum: (value) => callFunction('sum', value),
  min: (value) => callFunction('min', value),
  max: (value) => callFunction('max', value),
  mean: (value) => callFunction('avg', value),
  count: () => expr('count(*)'),
  any: (value) => callFunction('bool_or', value),
  all: (value) => callFunction('bool_and', value),
  group: (value) => callFunction('flatten', callFunction('collect_list', callFunction('array', value))),
  concat: (value) => callFunction('flatten', callFunction('collect_list', value)),
};

export function combine(config: Setting): Mapper {
  const language = languageOf(config.withKeys(['group_by', 'combine', 'language']));
  const groupBy = config.required('group_by').oneOrMore();
  const aggregates = Array.from(config.required('combine').entries(), ([name, entry]) => {
    return { name, formula: language === 'sql' ? sqlAggregate(entry) : builtInAggregate(name, entry, language) };
  });
  return {
    kind: 'mapper',
    async apply(input, context) {
      const fields = await fieldsOf(input);
      const results: Column[] = [];
      for (const { name, formula } of aggregates)
        results.push((await formula({ input, fields, context, use: 'value' })).as(name));
      return [grouped(input, keysAmong(fields, groupBy), results)];
    },
  };
}

function keysAmong(fields: readonly Field[], groupBy: readonly Setting[]): Column[] {
  return groupBy.map((key) => column(key.nameOf('column', namesOf(fields))));
}

/** Where there are no rows there is no group, even without keys. */
function grouped(input: DataFrame, keys: readonly Column[], results: readonly Column[]): DataFrame {
  if (keys.length > 0) return input.groupBy(keys).agg(results);
  return input.groupBy(lit(true).as('group#')).agg(results).drop('group#');
}

/** `total: {value: qty, fn: {type: sum}}` in full, and `qty: sum` for short. */
function partsOf(entry: Setting): { value?: Setting; fn: Setting; options?: Setting } {
  if (!entry.isMapping) return { fn: entry };
  const [value, fn] = [entry.withKeys(['value', 'fn']).optional('value'), entry.required('fn')];
  if (!fn.isMapping) return { value, fn };
  return { value, fn: fn.withKeys(['type', 'config']).required('type'), options: fn.optional('config') };
}

function builtInAggregate(name: string, entry: Setting, language: Language): Formula {
  const { value, fn, options } = partsOf(entry);
  if (language === 'python' && (options || !Object.hasOwn(BUILT_IN, fn.text())))
    throw notImplementedAt(fn.origin, 'aggregates in Python', 'Use sql.');
  options?.withKeys([]);
  const kind = fn.nameOf('aggregate', Object.keys(BUILT_IN));
  const formula = readFormula(value ?? new Setting(name, entry.origin), language);
  const use = kind === 'any' || kind === 'all' ? 'condition' : 'value';
  return async (site) => {
    const aggregate = BUILT_IN[kind](await formula({ ...site, use }));
    await at(entry.origin, () => site.input.agg(aggregate).schema());
    return aggregate;
  };
}

function sqlAggregate(entry: Setting): Formula {
  const { value, fn, options } = partsOf(entry);
  const args = [value ?? [], [...(options?.entries().values() ?? [])]].flat().map((arg) => arg.source());
  return sqlFormula(entry, args.length > 0 ? `${fn.text()}(${args.join(', ')})` : fn.text());
}
