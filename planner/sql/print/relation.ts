/** The FROM clause. */
import type * as syntax from '../syntax.js';
import { printExpression, printSelectItem } from './expression.js';
import { printQuery } from './query.js';
import { printIdentifier, printIdentifiers, printName, printOptions, printString, printWord } from './quote.js';
import { bracketed, bracketedList, clause, list, type Text, traced, words } from './text.js';

const JOIN_WORDS: Readonly<Record<syntax.JoinType, string>> = {
  inner: 'INNER',
  cross: 'CROSS',
  left: 'LEFT',
  right: 'RIGHT',
  full: 'FULL',
  semi: 'LEFT SEMI',
  anti: 'LEFT ANTI',
  rightSemi: 'RIGHT SEMI',
  rightAnti: 'RIGHT ANTI',
};

export function printFrom(node: syntax.Relation): Text {
  return words(readsTable(node) && 'FROM', printRelation(node));
}

function readsTable(node: syntax.Relation | undefined): boolean {
  return node?.kind === 'lateralView' ? readsTable(node.input) : node !== undefined;
}

function printRelation(node: syntax.Relation): Text {
  return traced(node, printBare(node));
}

function printBare(node: syntax.Relation): Text {
  switch (node.kind) {
    case 'join':
      return printJoin(node);
    case 'lateralView':
      return printLateralView(node);
    case 'sample':
      return printSample(node);
    case 'pivot':
      return printPivot(node);
    case 'unpivot':
      return printUnpivot(node);
    default:
      return words(printSource(node), node.alias && printAlias(node.alias));
  }
}

function printSource(
  node: syntax.TableName | syntax.File | syntax.TableFunction | syntax.Derived | syntax.Aliased,
): Text {
  switch (node.kind) {
    case 'table':
      return words(printName(node.name), node.options && words('WITH', printOptions(node.options)));
    case 'file':
      return printString(node.path);
    case 'tableFunction':
      return [printWord(node.name), bracketedList(node.args, printExpression)];
    case 'derived':
      return bracketed(printQuery(node.query));
    case 'aliased':
      return bracketed(printRelation(node.input));
  }
}

function printAlias({ name, columns }: syntax.TableAlias): Text {
  return words('AS', printIdentifier(name), columns && printIdentifiers(columns));
}

function printJoin({ type, left, right, on, using, natural, lateral, matchCondition }: syntax.Join): Text {
  const isChain = ['join', 'lateralView', 'pivot', 'unpivot'].includes(right.kind);
  return words(
    printRelation(left),
    natural && 'NATURAL',
    JOIN_WORDS[type],
    matchCondition && 'ASOF',
    'JOIN',
    lateral && 'LATERAL',
    isChain ? bracketed(printRelation(right)) : printRelation(right),
    matchCondition && words('MATCH_CONDITION', bracketed(printExpression(matchCondition))),
    on && words('ON', printExpression(on)),
    using && words('USING', printIdentifiers(using)),
  );
}

function printLateralView({ input, outer, generator, alias }: syntax.LateralView): Text {
  return words(
    input && printRelation(input),
    'LATERAL VIEW',
    outer && 'OUTER',
    printExpression(generator),
    printIdentifier(alias.name),
    clause('AS', alias.columns, printIdentifier),
  );
}

function printSample({ input, size, seed }: syntax.Sample): Text {
  const amount = 'rows' in size ? words(printExpression(size.rows), 'ROWS') : `${percentOf(size.fraction)} PERCENT`;
  return words(
    bracketed(printRelation(input)),
    'TABLESAMPLE',
    bracketed(amount),
    seed !== undefined && `REPEATABLE (${seed})`,
  );
}

/** Without an exponent, which the grammar does not take here. */
function percentOf(fraction: number): string {
  return (fraction * 100).toFixed(13).replace(/\.?0+$/, '');
}

function printPivot({ input, aggregates, columns, values }: syntax.Pivot): Text {
  const inside = words(
    list(aggregates, printSelectItem),
    'FOR',
    bracketedList(columns, printExpression),
    'IN',
    bracketedList(values, printSelectItem),
  );
  return words(printRelation(input), 'PIVOT', bracketed(inside));
}

function printUnpivot({ input, includeNulls, valueColumns, nameColumn, groups }: syntax.Unpivot): Text {
  const several = valueColumns.length > 1 || groups.some(({ columns }) => columns.length > 1);
  const printSet = several ? bracketedList : list;
  const inside = words(
    printSet(valueColumns, printIdentifier),
    'FOR',
    printIdentifier(nameColumn),
    'IN',
    bracketedList(groups, ({ columns, alias }) =>
      words(printSet(columns, printExpression), alias !== undefined && `AS ${printIdentifier(alias)}`),
    ),
  );
  return words(printRelation(input), 'UNPIVOT', includeNulls && 'INCLUDE NULLS', bracketed(inside));
}
