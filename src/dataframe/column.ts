/** Expressions over the columns of a DataFrame. */
import { TsqlError } from '../../planner/errors.js';
import { parseDataType, parseSelectItem } from '../../planner/sql/parse.js';
import type * as syntax from '../../planner/sql/syntax.js';
import { invalidArgument } from '../options.js';
import { constantOf } from '../parameters.js';
import type { WindowSpec } from './window.js';

/** A column, or its name. */
export type ColumnOrName = Column | string;

/** A column, or a value for `lit`. Here a string is text, and not a name. */
export type ColumnOrValue = Column | string | number | bigint | boolean | null | object;

type Order = Pick<syntax.SortItem, 'descending' | 'nulls'>;

/**
 * An expression, which is checked when the DataFrame that holds it is used.
 *
 * @example
 * col('price').multiply(col('amount')).gt(100).as('isLarge');
 */
export class Column {
  /** @internal */
  constructor(
    /** @internal */ readonly item: syntax.SelectItem,
    /** @internal */ readonly order?: Order,
  ) {}

  /** Names the column. A function that gives several columns, such as `posexplode`, takes a name for each. */
  as(name: string, ...more: string[]): Column {
    const expression = expressionOf(this);
    const aliases = [name, ...more].map((alias) => requireText(alias, 'An alias'));
    return new Column(more.length > 0 ? { expression, aliases } : { expression, alias: name });
  }

  alias(name: string, ...more: string[]): Column {
    return this.as(name, ...more);
  }

  /** @param type As SQL writes it: `'int'`, `'decimal(9,2)'`, `'array<string>'`. */
  cast(type: string): Column {
    return columnOf({ kind: 'cast', input: expressionOf(this), type: parseDataType(requireText(type, 'A type')) });
  }

  /** Gives NULL where `cast` would fail. */
  tryCast(type: string): Column {
    return columnOf({ kind: 'tryCast', input: expressionOf(this), type: parseDataType(requireText(type, 'A type')) });
  }

  eq(other: ColumnOrValue): Column {
    return this.#binary('=', other);
  }

  equalTo(other: ColumnOrValue): Column {
    return this.eq(other);
  }

  notEqual(other: ColumnOrValue): Column {
    return this.#binary('!=', other);
  }

  /** Like `eq`, but NULL equals NULL. */
  eqNullSafe(other: ColumnOrValue): Column {
    return this.#binary('<=>', other);
  }

  lt(other: ColumnOrValue): Column {
    return this.#binary('<', other);
  }

  leq(other: ColumnOrValue): Column {
    return this.#binary('<=', other);
  }

  gt(other: ColumnOrValue): Column {
    return this.#binary('>', other);
  }

  geq(other: ColumnOrValue): Column {
    return this.#binary('>=', other);
  }

  between(low: ColumnOrValue, high: ColumnOrValue): Column {
    return columnOf({ kind: 'between', input: expressionOf(this), low: valueOf(low), high: valueOf(high) });
  }

  /** Takes the values one by one, or in one array. */
  isin(...values: ColumnOrValue[]): Column {
    const items = values.flat().map(valueOf);
    return items.length > 0 ? columnOf({ kind: 'inList', input: expressionOf(this), items }) : lit(false);
  }

  isNull(): Column {
    return columnOf({ kind: 'is', input: expressionOf(this), test: 'null', negated: false });
  }

  isNotNull(): Column {
    return columnOf({ kind: 'is', input: expressionOf(this), test: 'null', negated: true });
  }

  isNaN(): Column {
    return this.#call('isnan');
  }

  and(other: Column | boolean): Column {
    return this.#connect('and', other);
  }

  or(other: Column | boolean): Column {
    return this.#connect('or', other);
  }

  not(): Column {
    return columnOf({ kind: 'unary', operator: 'not', input: expressionOf(this) });
  }

  plus(other: ColumnOrValue): Column {
    return this.#binary('+', other);
  }

  minus(other: ColumnOrValue): Column {
    return this.#binary('-', other);
  }

  multiply(other: ColumnOrValue): Column {
    return this.#binary('*', other);
  }

  divide(other: ColumnOrValue): Column {
    return this.#binary('/', other);
  }

  mod(other: ColumnOrValue): Column {
    return this.#binary('%', other);
  }

  bitwiseAND(other: ColumnOrValue): Column {
    return this.#binary('&', other);
  }

  bitwiseOR(other: ColumnOrValue): Column {
    return this.#binary('|', other);
  }

  bitwiseXOR(other: ColumnOrValue): Column {
    return this.#binary('^', other);
  }

  like(pattern: Column | string): Column {
    return this.#match('like', pattern);
  }

  ilike(pattern: Column | string): Column {
    return this.#match('ilike', pattern);
  }

  rlike(pattern: Column | string): Column {
    return this.#match('rlike', pattern);
  }

  contains(text: Column | string): Column {
    return this.#call('contains', text);
  }

  startsWith(text: Column | string): Column {
    return this.#call('startswith', text);
  }

  endsWith(text: Column | string): Column {
    return this.#call('endswith', text);
  }

  /** Positions count from 1. */
  substr(start: Column | number, length: Column | number): Column {
    return this.#call('substr', start, length);
  }

  getField(name: string): Column {
    return columnOf({ kind: 'field', input: expressionOf(this), field: requireText(name, 'A field name') });
  }

  /** An element of an array, counting from 0, or the value of a map. */
  getItem(key: ColumnOrValue): Column {
    return columnOf({ kind: 'subscript', input: expressionOf(this), index: valueOf(key) });
  }

  /** Adds a branch to a column that `when` began. */
  when(condition: Column, value: ColumnOrValue): Column {
    const open = this.#openCase('when');
    return columnOf({ ...open, branches: [...open.branches, { when: valueOf(condition), then: valueOf(value) }] });
  }

  otherwise(value: ColumnOrValue): Column {
    return columnOf({ ...this.#openCase('otherwise'), otherwise: valueOf(value) });
  }

  /** Computes an aggregate or window function over a window, or over all rows. */
  over(window?: WindowSpec): Column {
    const call = expressionOf(this);
    if (call.kind === 'call') {
      const over = window?.specification ?? { kind: 'window', partitionBy: [], orderBy: [] };
      return new Column({ ...this.item, expression: { ...call, over } });
    }
    throw new TsqlError('UNSUPPORTED_EXPR_FOR_WINDOW', {
      message: 'over() must directly follow an aggregate or window function.',
    });
  }

  asc(): Column {
    return new Column(this.item, { descending: false });
  }

  ascNullsLast(): Column {
    return new Column(this.item, { descending: false, nulls: 'last' });
  }

  desc(): Column {
    return new Column(this.item, { descending: true });
  }

  descNullsFirst(): Column {
    return new Column(this.item, { descending: true, nulls: 'first' });
  }

  /** `col('a') > 1` would be silently false, since JavaScript has no operators for objects. */
  valueOf(): never {
    throw invalidArgument('A Column cannot be used with an operator.', 'Use its methods, such as gt() and plus().');
  }

  #binary(operator: syntax.BinaryOperator, other: ColumnOrValue): Column {
    return columnOf({ kind: 'binary', operator, left: expressionOf(this), right: valueOf(other) });
  }

  /** A chain of any length stays one flat node. */
  #connect(kind: 'and' | 'or', other: ColumnOrValue): Column {
    const sides = [expressionOf(this), valueOf(other)];
    return columnOf({ kind, operands: sides.flatMap((side) => (side.kind === kind ? side.operands : side)) });
  }

  #match(operator: syntax.Like['operator'], pattern: ColumnOrValue): Column {
    return columnOf({ kind: 'like', operator, input: expressionOf(this), pattern: valueOf(pattern) });
  }

  #call(name: string, ...others: ColumnOrValue[]): Column {
    return columnOf({ kind: 'call', name, args: [this, ...others].map(valueOf) });
  }

  #openCase(method: string): syntax.Case {
    const node = expressionOf(this);
    if (node.kind === 'case' && !node.operand && !node.otherwise) return node;
    throw invalidArgument(`${method}() can only follow when().`);
  }
}

/** The column of that name. `t.a` and `address.city` have parts, `*` is all columns, and backquotes hide a dot. */
export function col(name: string): Column {
  return columnOf(referenceTo(name));
}

/** A constant, typed as a parameter of that value would be. */
export function lit(value: ColumnOrValue): Column {
  return value instanceof Column ? value : columnOf(constantOf(value));
}

/** An expression in SQL, which may end in an alias: `expr('price * amount AS total')`. */
export function expr(sql: string): Column {
  return new Column(parseSelectItem(requireText(sql, 'An expression')));
}

/** @example when(col('delay').gt(15), 'late').otherwise('on time'); */
export function when(condition: Column, value: ColumnOrValue): Column {
  return columnOf({ kind: 'case', branches: [] }).when(condition, value);
}

/** @internal */
export function columnOf(expression: syntax.Expression): Column {
  return new Column({ expression });
}

/** Unlike in SQL, a name may hold any character but a dot without quotes. @internal */
export function referenceTo(text: string, of?: syntax.DataFrameId): syntax.Reference | syntax.Star {
  const matches = [...requireText(text, 'A column name').matchAll(/(?:`((?:[^`]|``)*)`|([^.`]+))(?:\.(?!$)|$)/gy)];
  if (matches.length === 0 || matches.map(([part]) => part).join('') !== text) {
    throw new TsqlError('INVALID_ATTRIBUTE_NAME_SYNTAX', {
      message: `'${text}' is not a column name.`,
      hint: 'Put a name that holds a dot in backquotes.',
    });
  }
  const name = matches.map(([, quoted, plain]) => plain ?? quoted.replaceAll('``', '`'));
  if (matches.at(-1)?.[2] !== '*') return { kind: 'reference', name, of };
  return { kind: 'star', qualifier: name.slice(0, -1), of: name.length === 1 ? of : undefined };
}

/** @internal */
export function itemOf(column: ColumnOrName): syntax.SelectItem {
  const { item, order } = asColumn(column);
  if (order) throw invalidArgument('asc() and desc() belong in orderBy, and come last.');
  return item;
}

/** @internal */
export function expressionOf(column: ColumnOrName): syntax.Expression {
  return itemOf(column).expression;
}

/** @internal */
export function sortItemOf(column: ColumnOrName): syntax.SortItem {
  const { item, order } = asColumn(column);
  return { expression: item.expression, descending: false, ...order };
}

/** @internal */
export function valueOf(value: ColumnOrValue): syntax.Expression {
  return expressionOf(lit(value));
}

/** @internal */
export function asColumn(column: ColumnOrName): Column {
  if (column instanceof Column) return column;
  if (typeof column === 'string') return col(column);
  throw invalidArgument('A column must be a Column or a name.', 'For a constant, use lit().');
}

/** @internal */
export function requireText(value: string, what: string): string {
  if (typeof value === 'string') return value;
  throw invalidArgument(`${what} must be a string.`);
}
