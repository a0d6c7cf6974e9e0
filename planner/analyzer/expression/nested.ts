/** Builds structs, and reaches into structs, arrays and maps. */
import { castTo } from '../../coercion/cast.js';
import { typeName } from '../../coercion/type-classes.js';
import { quoteName, TsqlError } from '../../errors.js';
import { type Expression, literal } from '../../logical/expression.js';
import type * as syntax from '../../sql/syntax.js';
import { type DataType, STRING, structType, type StructType } from '../../types.js';
import type { Analysis } from '../analysis.js';
import { sameName } from '../scope.js';
import { didYouMean } from '../suggest.js';
import { bindExpression } from './bind.js';
import type { Site } from './site.js';
import { expandStar } from './star.js';

export interface NamedExpression {
  readonly name: string;
  readonly expression: Expression;
}

export function bindRow({ items }: syntax.Row, site: Site): Expression {
  const fields = items.flatMap(({ expression, alias }): { name?: string; expression: Expression }[] =>
    expression.kind === 'star'
      ? expandStar(expression, site)
      : [{ name: alias ?? ownName(expression), expression: bindExpression(expression, site) }],
  );
  const named = fields.map(({ name, expression }, i) => ({ name: name ?? `col${i + 1}`, expression }));
  return makeStruct(named, site.context.analysis);
}

function ownName(node: syntax.Expression): string | undefined {
  if (node.kind === 'reference') return node.name.at(-1);
  if (node.kind === 'field') return node.field;
  const index = node.kind === 'subscript' && node.index.kind === 'literal' && node.index.value;
  return typeof index === 'string' ? index : undefined;
}

export function makeStruct(fields: readonly NamedExpression[], analysis: Analysis): Expression {
  const args = fields.flatMap(({ name, expression }) => [literal(name, STRING), expression]);
  return analysis.call('named_struct', ...args);
}

/** `input.a.b`. */
export function fieldsOf(input: Expression, names: syntax.Name, analysis: Analysis): Expression {
  return names.reduce((base, name) => fieldOf(base, name, analysis), input);
}

export function fieldOf(input: Expression, name: string, analysis: Analysis): Expression {
  return subscriptOf(input, literal(name, STRING), analysis);
}

export function bindSubscript(node: syntax.Subscript, site: Site): Expression {
  const { analysis } = site.context;
  const [input, index] = [bindExpression(node.input, site), bindExpression(node.index, site)];
  analysis.operandTypes.set(node, [input.type, index.type]);
  return subscriptOf(input, index, analysis);
}

/** A field of an array of structs is the array of that field. */
function subscriptOf(input: Expression, index: Expression, analysis: Analysis): Expression {
  const { type } = input;
  const struct = type.kind === 'array' ? type.element : type;
  if (struct.kind === 'struct' && index.kind === 'literal' && typeof index.value === 'string') {
    return analysis.call('.', input, literal(struct.fields[fieldPosition(struct, index.value)].name, STRING));
  }
  if (type.kind === 'array' || type.kind === 'map') return analysis.call('[]', input, index);
  if (type.kind === 'struct') {
    const message = 'The field of a struct must be named by a string literal.';
    throw new TsqlError('INVALID_EXTRACT_FIELD_TYPE', { message });
  }
  throw notNested(type);
}

export function structFields(input: Expression, type: StructType, analysis: Analysis): NamedExpression[] {
  const names = type.fields.map(({ name }) => name);
  if (new Set(names.map((name) => name.toLowerCase())).size === names.length) {
    return names.map((name) => ({ name, expression: fieldOf(input, name, analysis) }));
  }
  // Fields are read by name, so repeated ones are first renamed by position.
  const numbered = structType(type.fields.map((field, i) => ({ ...field, name: String(i) })));
  const renamed = castTo(input, numbered, analysis.settings);
  return names.map((name, i) => ({ name, expression: fieldOf(renamed, String(i), analysis) }));
}

export function fieldPosition({ fields }: StructType, name: string): number {
  const positions = fields.flatMap((field, i) => (sameName(field.name, name) ? [i] : []));
  if (positions.length === 1) return positions[0];
  if (positions.length > 1) {
    const message = `The struct has ${positions.length} fields named ${quoteName(name)}.`;
    throw new TsqlError('AMBIGUOUS_REFERENCE_TO_FIELDS', { message });
  }
  const choices = fields.map((field) => [field.name]);
  throw new TsqlError('FIELD_NOT_FOUND', {
    message: `The struct has no field named ${quoteName(name)}.`,
    hint: didYouMean([name], choices),
  });
}

export function notNested(type: DataType): TsqlError {
  return new TsqlError('INVALID_EXTRACT_BASE_FIELD_TYPE', {
    message: `Only a struct, array or map has fields or elements, and this value is ${typeName(type)}.`,
  });
}
