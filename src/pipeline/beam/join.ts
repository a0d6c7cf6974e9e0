/** `Join`, of any number of inputs. */
import type { Column } from '../../dataframe/column.js';
import type { DataFrame } from '../../dataframe/dataframe.js';
import { fieldsOf, namesOf, qualifiedColumn } from '../columns.js';
import { numberRepeats } from './columns.js';
import { planJoin, type InputColumn } from './join-plan.js';
import type { Setting } from './setting.js';
import type { Joiner } from './transform.js';

export function join(config: Setting, spec: Setting): Joiner {
  const input = spec.required('input');
  if (!input.isMapping || input.entries().size < 2)
    throw input.invalid('This must give an alias to each of two or more inputs.', 'Write {a: First, b: Second}.');
  config.withKeys(['type', 'equalities', 'fields']);
  return { kind: 'joiner', apply: (inputs) => joinAll(inputs, config) };
}

async function joinAll(inputs: ReadonlyMap<string, DataFrame>, config: Setting): Promise<DataFrame> {
  const schemas = new Map<string, readonly string[]>();
  for (const [alias, frame] of inputs) schemas.set(alias, namesOf(await fieldsOf(frame)));
  const { first, steps, fields } = planJoin(config, schemas);

  const side = (alias: string): DataFrame => inputs.get(alias)!.alias(alias);
  const joined = steps.reduce((left, { alias, type, on }) => {
    const equalities = on.map(([a, b]) => qualified(a).eq(qualified(b)));
    return left.join(side(alias), equalities, type);
  }, side(first));
  const names = numberRepeats(namesOf(fields));
  return joined.select(fields.map((field, i) => qualified(field).as(names[i])));
}

function qualified({ alias, column }: InputColumn): Column {
  return qualifiedColumn(alias, column);
}
