/** The names that Spark gives to columns without an alias: `(a + 1)`, `count(1)`, `CASE WHEN … END`. */
import { castTo } from '../../coercion/cast.js';
import { isDatetime, typeName } from '../../coercion/type-classes.js';
import { type Literal, literal } from '../../logical/expression.js';
import type * as syntax from '../../sql/syntax.js';
import { isInteger, STRING } from '../../types.js';
import type { Analysis } from '../analysis.js';
import type { Windows } from '../select/windows.js';
import { inParameterOrder } from './calls.js';
import { constantValue } from './constants.js';
import { bindParameter, bindTypedLiteral } from './literals.js';
import { hasFixedFrame } from './window-calls.js';

const KEYWORD_BOUNDS = {
  unboundedPreceding: 'UNBOUNDED PRECEDING',
  currentRow: 'CURRENT ROW',
  unboundedFollowing: 'UNBOUNDED FOLLOWING',
};

/** Names expressions that have been bound, since what a name turned out to mean shows in the result. */
export class ColumnNamer {
  constructor(
    private readonly analysis: Analysis,
    private readonly windows?: Windows,
  ) {}

  /** A column, or a cast of one, keeps its name. */
  nameOf(node: syntax.Expression): string {
    if (node.kind === 'reference') {
      const label = this.text(node);
      return label.endsWith('()') ? label : node.name[node.name.length - 1];
    }
    const isCast = node.kind === 'cast' || node.kind === 'tryCast';
    if (isCast && node.input.kind === 'reference' && this.text(node.input) === node.input.name.at(-1)) {
      return this.text(node.input);
    }
    return this.text(node);
  }

  text(node: syntax.Expression): string {
    const label = this.analysis.labels.get(node);
    switch (node.kind) {
      case 'literal':
        return this.literal(literal(node.value, node.type));
      case 'typedLiteral':
        return this.literal(bindTypedLiteral(node, this.analysis));
      case 'parameter':
        return this.literal(bindParameter(node, this.analysis));
      case 'reference':
        return label ?? node.name.join('.');
      case 'star':
        return label ?? '1';
      case 'field':
        return `${this.text(node.input)}.${node.field}`;
      case 'subscript':
        return this.subscript(node);
      case 'unary':
        return node.operator === '~'
          ? `~${this.text(node.input)}`
          : `(${node.operator.toUpperCase()} ${this.text(node.input)})`;
      case 'binary':
        return this.movedMoment(node) ?? binary(node.operator, this.text(node.left), this.text(node.right));
      case 'and':
      case 'or':
        return node.operands
          .map((operand) => this.text(operand))
          .reduce((a, b) => `(${a} ${node.kind.toUpperCase()} ${b})`);
      case 'is':
        return this.is(node);
      case 'between':
        return `between(${this.list([node.input, node.low, node.high])})`;
      case 'inList':
        return `(${this.text(node.input)} IN (${this.list(node.items)}))`;
      case 'inQuery':
        return `(${this.text(node.input)} IN (listquery(${label})))`;
      case 'like':
        return this.like(node);
      case 'quantifiedLike':
        return this.quantifiedLike(node);
      case 'case':
        return this.case(node);
      case 'cast':
      case 'tryCast':
        return `${node.kind === 'cast' ? 'CAST' : 'TRY_CAST'}(${this.text(node.input)} AS ${typeName(node.type)})`;
      case 'call':
        return this.call(node);
      case 'namedArgument':
        return this.text(node.value);
      case 'row':
        return this.row(node);
      case 'lambda':
        return `lambdafunction(${this.text(node.body)}${', namedlambdavariable()'.repeat(node.parameters.length)})`;
      case 'scalarQuery':
        return `scalarsubquery(${label})`;
      case 'exists':
        return `exists(${label})`;
    }
  }

  private list(nodes: readonly syntax.Expression[]): string {
    return nodes.map((node) => this.text(node)).join(', ');
  }

  private literal(node: Literal): string {
    const { value, type } = node;
    if (value === null) return 'NULL';
    if (type.kind === 'string' || type.kind === 'boolean' || isInteger(type)) return String(value);
    if (value instanceof Uint8Array) {
      return `X'${Array.from(value, (byte) => byte.toString(16).padStart(2, '0').toUpperCase()).join('')}'`;
    }
    const text = String(constantValue(castTo(node, STRING, this.analysis.settings), this.analysis));
    return isDatetime(type) || type.kind === 'calendarInterval' ? `${typeName(type)} '${text}'` : text;
  }

  /** `date + 1` is `date_add(date, 1)`, and a moment plus an interval has no brackets. */
  private movedMoment(node: syntax.Binary): string | undefined {
    const types = this.analysis.operandTypes.get(node);
    if (!types || isDatetime(types[0]) === isDatetime(types[1])) return undefined;
    const [moment, amount] = isDatetime(types[0]) ? [node.left, node.right] : [node.right, node.left];
    if (types.some(isInteger)) return `date_${node.operator === '+' ? 'add' : 'sub'}(${this.list([moment, amount])})`;
    return types.some(({ kind }) => kind.endsWith('Interval'))
      ? `${this.text(moment)} ${node.operator} ${this.text(amount)}`
      : undefined;
  }

  private is({ input, test, negated }: syntax.Is): string {
    if (test === 'null' || test === 'unknown') return `(${this.text(input)} IS ${negated ? 'NOT ' : ''}NULL)`;
    const comparison = `(${this.text(input)} <=> ${test})`;
    return negated ? `(NOT ${comparison})` : comparison;
  }

  private like({ operator, input, pattern, escape }: syntax.Like): string {
    if (operator !== 'like') return `${operator === 'rlike' ? 'RLIKE' : operator}(${this.list([input, pattern])})`;
    return `${this.text(input)} LIKE ${this.text(pattern)}${escape && escape !== '\\' ? ` ESCAPE '${escape}'` : ''}`;
  }

  private quantifiedLike(node: syntax.QuantifiedLike): string {
    const { operator, quantifier, negated, input, patterns } = node;
    if (patterns.every((pattern) => pattern.kind === 'literal' && pattern.type.kind === 'string')) {
      const subject = operator === 'ilike' ? `lower(${this.text(input)})` : this.text(input);
      return `${negated ? 'not' : ''}like${quantifier}(${subject})`;
    }
    const tests = patterns.map((pattern): syntax.Expression => {
      const test = { kind: 'like', operator, input, pattern } as const;
      return negated ? { kind: 'unary', operator: 'not', input: test } : test;
    });
    return this.text({ kind: quantifier === 'all' ? 'and' : 'or', operands: tests });
  }

  private subscript(node: syntax.Subscript): string {
    const [base, index] = this.analysis.operandTypes.get(node) ?? [];
    const isField = base?.kind !== 'map' && index?.kind === 'string';
    return `${this.text(node.input)}${isField ? `.${this.text(node.index)}` : `[${this.text(node.index)}]`}`;
  }

  private case({ operand, branches, otherwise }: syntax.Case): string {
    const parts = branches.map(({ when, then }) => {
      const condition = operand ? binary('=', this.text(operand), this.text(when)) : this.text(when);
      return `WHEN ${condition} THEN ${this.text(then)}`;
    });
    return `CASE ${parts.join(' ')}${otherwise ? ` ELSE ${this.text(otherwise)}` : ''} END`;
  }

  private row({ items, span }: syntax.Row): string {
    const texts = items.map(({ expression, alias }) => this.text(expression) + (alias ? ` AS ${alias}` : ''));
    if (span?.text[span.start] !== '(') return `struct(${texts.join(', ')})`;
    const names = items.map(
      ({ expression, alias }, i) =>
        alias ?? (expression.kind === 'reference' ? this.nameOf(expression) : `col${i + 1}`),
    );
    return `named_struct(${texts.map((text, i) => `${names[i]}, ${text}`).join(', ')})`;
  }

  private call(node: syntax.Call): string {
    const signature = this.analysis.environment.functions.find(node.name);
    const args = (signature ? inParameterOrder(signature, node) : node.args).map((arg) => this.text(arg));
    if (node.distinct && args.length > 0) args[0] = `DISTINCT ${args[0]}`;
    const parts = [signature?.columnName?.(args) ?? `${node.name}(${args.join(', ')})`];
    if (node.withinGroup) parts.push(`WITHIN GROUP (${this.withinGroup(node, node.withinGroup)})`);
    if (node.filter) parts.push(`FILTER (WHERE ${this.text(node.filter)})`);
    const window = this.windows?.resolved.get(node);
    if (window)
      parts.push(
        `OVER (${this.window(window, signature && hasFixedFrame(signature) ? this.fixedFrame(node) : undefined)})`,
      );
    return parts.join(' ');
  }

  private withinGroup({ name }: syntax.Call, items: readonly syntax.SortItem[]): string {
    if (!name.startsWith('percentile') && name !== 'mode') return this.orderBy(items);
    const [{ expression, descending }] = items;
    return `ORDER BY ${this.text(expression)}${descending === (name === 'mode') ? '' : ' DESC'}`;
  }

  private orderBy(items: readonly syntax.SortItem[]): string {
    const keys = items.map(({ expression, descending, nulls = descending ? 'last' : 'first' }) => {
      return `${this.text(expression)} ${descending ? 'DESC' : 'ASC'} NULLS ${nulls.toUpperCase()}`;
    });
    return `ORDER BY ${keys.join(', ')}`;
  }

  private window({ partitionBy, orderBy, frame }: syntax.WindowSpecification, fixedFrame?: string): string {
    const implied =
      orderBy.length > 0
        ? 'RANGE BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW'
        : 'ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING';
    const written =
      frame && `${frame.unit.toUpperCase()} BETWEEN ${this.bound(frame.start)} AND ${this.bound(frame.end)}`;
    return [
      partitionBy.length > 0 && `PARTITION BY ${this.list(partitionBy)}`,
      orderBy.length > 0 && this.orderBy(orderBy),
      written ?? fixedFrame ?? implied,
    ]
      .filter(Boolean)
      .join(' ');
  }

  private fixedFrame({ name, args }: syntax.Call): string | undefined {
    if (name === 'cume_dist') return undefined;
    if (name !== 'lag' && name !== 'lead') return 'ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW';
    const offset = args[1] ? this.text(args[1]) : '1';
    const bound = `${name === 'lag' ? `-${offset}`.replace(/^--|^-(?=0$)/, '') : offset} FOLLOWING`;
    return `ROWS BETWEEN ${bound} AND ${bound}`;
  }

  private bound(bound: syntax.FrameBound): string {
    return 'offset' in bound ? `${this.text(bound.offset)} ${bound.kind.toUpperCase()}` : KEYWORD_BOUNDS[bound.kind];
  }
}

function binary(operator: syntax.BinaryOperator, left: string, right: string): string {
  if (operator === '||') return `concat(${left}, ${right})`;
  return operator === '!=' ? `(NOT (${left} = ${right}))` : `(${left} ${operator} ${right})`;
}
