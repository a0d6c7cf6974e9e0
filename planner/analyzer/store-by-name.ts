/** INSERT BY NAME matches the fields of structs by name too, at any depth. A cast would go by position. */
import { quoteName, TsqlError } from '../errors.js';
import type { BindContext, UnboundLambda } from '../functions.js';
import { type Expression, literal, newColumn } from '../logical/expression.js';
import { containsType, type Field, STRING, type StructType } from '../types.js';
import { sameName } from './scope.js';

export function inFieldOrder(value: Expression, { name, type }: Field, context: BindContext): Expression {
  const from = value.type;
  if (!containsType(type, ({ kind }) => kind === 'struct')) return value;
  if (from.kind === 'struct' && type.kind === 'struct') {
    const extra = from.fields.find((own) => !type.fields.some((wanted) => sameName(own.name, wanted.name)));
    if (!extra) return reordered(value, from, type, context);
    const message = `${quoteName(name)} has no field named ${quoteName(extra.name)}.`;
    throw new TsqlError('INCOMPATIBLE_DATA_FOR_TABLE.EXTRA_STRUCT_FIELDS', { message });
  }
  if (from.kind === 'array' && type.kind === 'array') {
    return context.call('transform', value, ordering(0, { name, type: type.element }, context));
  }
  if (from.kind !== 'map' || type.kind !== 'map') return value;
  const keyed = context.call('transform_keys', value, ordering(0, { name, type: type.key }, context, 2));
  return context.call('transform_values', keyed, ordering(1, { name, type: type.value }, context, 2));
}

function reordered(value: Expression, from: StructType, to: StructType, context: BindContext): Expression {
  const args = to.fields.flatMap((field) => {
    const name = literal(field.name, STRING);
    if (from.fields.some((own) => sameName(own.name, field.name))) {
      return [name, inFieldOrder(context.call('.', value, name), field, context)];
    }
    const message = `The struct to be stored lacks the field ${quoteName(field.name)}.`;
    throw new TsqlError('INCOMPATIBLE_DATA_FOR_TABLE.CANNOT_FIND_DATA', { message });
  });
  const struct = context.call('named_struct', ...args);
  return context.call('if', context.call('isnull', value), literal(null, struct.type), struct);
}

/** The lambda that puts its parameter at `position` in order. */
function ordering(position: number, field: Field, context: BindContext, arity = 1): UnboundLambda {
  return {
    kind: 'unboundLambda',
    arity,
    bind(types) {
      const parameters = types.map((type) => newColumn(field.name, type));
      const body = inFieldOrder(parameters[position], field, context);
      return { kind: 'lambda', parameters, body, type: body.type };
    },
  };
}
