/** CHAR(n) and VARCHAR(n) columns: checked when written, and for CHAR padded when read and when compared. */
import { isConstant } from '../coercion/bind-context.js';
import type { BindContext } from '../functions.js';
import { type Expression, literal } from '../logical/expression.js';
import { columnsOf, passThrough } from '../logical/plan.js';
import { named } from '../logical/build.js';
import { INT, STRING, type TextLength } from '../types.js';
import type { DeclaredColumn } from './catalog.js';
import { project, type Relation, withColumns } from './relation.js';
import { sameName } from './scope.js';

export function fittedTo(value: Expression, { name, textLength }: DeclaredColumn, context: BindContext): Expression {
  if (!textLength) return value;
  const checked = context.call('#limit', value, literal(textLength.size, INT), literal(name, STRING));
  return asDeclared(checked, textLength, context);
}

export function withTextLengths(table: Relation, declared: readonly DeclaredColumn[], context: BindContext): Relation {
  if (!declared.some((column) => column.textLength)) return table;
  const items = table.scope.columns.map((column) => {
    const textLength = declared.find(({ name }) => sameName(name, column.name))?.textLength;
    if (!textLength) return passThrough(column);
    const item = named(asDeclared(column, textLength, context), column.name);
    return { ...item, column: { ...item.column, textLength } };
  });
  return withColumns(project(table.plan, items), table.scope, columnsOf(items));
}

/** CHAR columns are compared with each other, and with constants, at the length of the longest. */
export function paddedAlike(operands: readonly Expression[], context: BindContext): readonly Expression[] {
  if (operands.every((operand) => charSizeOf(operand) === undefined)) return operands;
  let longest = 0;
  for (const operand of operands) {
    const size = charSizeOf(operand) ?? constantSizeOf(operand, context);
    if (size === undefined) return operands;
    longest = Math.max(longest, size);
  }
  return operands.map((operand) => (charSizeOf(operand) === longest ? operand : padded(operand, longest, context)));
}

function charSizeOf(operand: Expression): number | undefined {
  return operand.kind === 'column' && operand.textLength?.kind === 'char' ? operand.textLength.size : undefined;
}

function constantSizeOf(operand: Expression, context: BindContext): number | undefined {
  if (!['string', 'void'].includes(operand.type.kind) || !isConstant(operand)) return undefined;
  return [...String(context.fold(operand)?.value ?? '')].length;
}

function asDeclared(value: Expression, { kind, size }: TextLength, context: BindContext): Expression {
  return kind === 'char' ? padded(value, size, context) : value;
}

function padded(value: Expression, size: number, context: BindContext): Expression {
  return context.call('#pad', value, literal(size, INT));
}
