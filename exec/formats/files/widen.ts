/** Gives one file's values the wider type that its table has for them. */
import { TsqlError } from '../../../planner/errors.js';
import { formatType, isFloating, sameType, type DataType, type Value } from '../../../planner/types.js';
import { valueCaster } from '../../functions/values/cast.js';
import { matchFields } from './unify.js';

type Widen = (value: Value) => Value;
type List = readonly Value[];

export interface WidenContext {
  readonly file: string;
  readonly timeZone: string;
}

export function widener(from: DataType, to: DataType, context: WidenContext): Widen {
  if (from.kind === 'void' || sameType(from, to)) return (value) => value;
  const widen = widenerOfValues(from, to, context);
  return (value) => (value === null ? null : widen(value));
}

function widenerOfValues(from: DataType, to: DataType, context: WidenContext): Widen {
  if (from.kind === 'array' && to.kind === 'array') {
    const element = widener(from.element, to.element, context);
    return (elements) => (elements as List).map(element);
  }
  if (from.kind === 'map' && to.kind === 'map') {
    const [key, value] = [widener(from.key, to.key, context), widener(from.value, to.value, context)];
    return (entries) => (entries as readonly List[]).map((entry) => [key(entry[0]), value(entry[1])]);
  }
  if (from.kind === 'struct' && to.kind === 'struct') {
    const fields = matchFields(to.fields, from.fields).map((own, i): Widen => {
      if (own < 0) return () => null;
      const widen = widener(from.fields[own].type, to.fields[i].type, context);
      return (struct) => widen((struct as List)[own]);
    });
    return (struct) => fields.map((field) => field(struct));
  }
  const cast = valueCaster(from, to, { mode: 'ansi', timeZone: context.timeZone });
  if (!isFloating(to) || (from.kind !== 'bigint' && from.kind !== 'decimal')) return cast;

  const castBack = valueCaster(to, from, { mode: 'try', timeZone: context.timeZone });
  return (value) => {
    const wide = cast(value);
    if (castBack(wide) === value) return wide;
    throw new TsqlError('CANNOT_MERGE_SCHEMAS', {
      message: `A ${formatType(from)} value here has too many digits for ${formatType(to)}, its type in the table.`,
      hint: 'Read this file apart from the others.',
      file: context.file,
    });
  };
}
