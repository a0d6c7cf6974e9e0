/** Queries: SELECT, VALUES, set operations, WITH, and the clauses that order and cut the result. */
import { internalError } from '../../errors.js';
import type * as syntax from '../syntax.js';
import { printWindow } from './call.js';
import { printExpression, printSelectItem, printSortItem } from './expression.js';
import { printIdentifier, printIdentifiers, printWord } from './quote.js';
import { printFrom } from './relation.js';
import { bracketed, bracketedList, clause, joined, list, type Text, traced, words } from './text.js';

/** Higher binds tighter. */
const PRECEDENCE = { with: 0, ordered: 1, union: 2, except: 2, intersect: 3, select: 4, values: 4, dataFrame: 4 };

export function printQuery(node: syntax.Query): Text {
  return traced(node, printBare(node));
}

function operand(node: syntax.Query, lowest: number): Text {
  const own = PRECEDENCE[node.kind === 'setOperation' ? node.operator : node.kind];
  return own < lowest ? bracketed(printQuery(node)) : printQuery(node);
}

function printBare(node: syntax.Query): Text {
  switch (node.kind) {
    case 'select':
      return printSelect(node);
    case 'values':
      return clause('VALUES', node.rows, printRow);
    case 'setOperation':
      return printSetOperation(node);
    case 'ordered':
      return printOrdered(node);
    case 'with':
      return words(
        clause(node.recursive ? 'WITH RECURSIVE' : 'WITH', node.tables, printCommonTable),
        operand(node.body, PRECEDENCE.ordered),
      );
    case 'dataFrame':
      throw internalError('A DataFrame has no SQL text until it is rewritten.');
  }
}

function printSelect({ hints, distinct, items, from, where, groupBy, having, windows }: syntax.Select): Text {
  return words(
    'SELECT',
    hints !== undefined && hints.length > 0 && words('/*+', list(hints, printHint), '*/'),
    distinct && 'DISTINCT',
    list(items, printSelectItem),
    from && printFrom(from),
    where && words('WHERE', printExpression(where)),
    groupBy && printGroupBy(groupBy),
    having && words('HAVING', printExpression(having)),
    clause('WINDOW', windows, printNamedWindow),
  );
}

function printHint(hint: syntax.Hint): Text {
  return traced(hint, [printWord(hint.name), hint.args.length > 0 && bracketedList(hint.args, printExpression)]);
}

function printNamedWindow({ name, window }: syntax.NamedWindow): Text {
  return words(printIdentifier(name), 'AS', printWindow(window));
}

function printGroupBy(node: syntax.GroupBy): Text {
  const items = list(node.items, (item) => ('elements' in item ? printGroupingSets(item) : printExpression(item)));
  return traced(node, words('GROUP BY', node.columns && list(node.columns, printExpression), items));
}

function printGroupingSets({ kind, elements }: syntax.GroupingSets): Text {
  return words(
    kind === 'groupingSets' ? 'GROUPING SETS' : kind.toUpperCase(),
    bracketedList(elements, (set) =>
      'elements' in set ? printGroupingSets(set) : bracketedList(set, printExpression),
    ),
  );
}

/** A struct that is alone in its row would be read as the row. */
function printRow(row: readonly syntax.Expression[]): Text {
  const needsWrapper = row.length === 0 || (row.length === 1 && row[0].kind === 'row');
  return [needsWrapper && 'struct', bracketedList(row, printExpression)];
}

function printSetOperation({ operator, all, inputs }: syntax.SetOperation): Text {
  const own = PRECEDENCE[operator];
  const [first] = inputs;
  const wouldMerge =
    operator === 'union' && first.kind === 'setOperation' && first.operator === operator && first.all === all;
  return joined(
    inputs.map((input, i) => operand(input, i === 0 && !wouldMerge ? own : own + 1)),
    ` ${operator.toUpperCase()} ${all ? 'ALL' : 'DISTINCT'} `,
  );
}

/** The WINDOW clause goes after ORDER BY, the only place where Spark lets both the keys and the SELECT use it. */
function printOrdered({ input, orderBy, distributeBy, sortBy, limit, offset }: syntax.Ordered): Text {
  return words(
    operand(input.kind === 'select' ? { ...input, windows: undefined } : input, PRECEDENCE.union),
    clause('ORDER BY', orderBy, printSortItem),
    clause('DISTRIBUTE BY', distributeBy, printExpression),
    clause('SORT BY', sortBy, printSortItem),
    input.kind === 'select' && clause('WINDOW', input.windows, printNamedWindow),
    limit && words('LIMIT', printExpression(limit)),
    offset && words('OFFSET', printExpression(offset)),
  );
}

function printCommonTable(table: syntax.CommonTable): Text {
  const { name, columns, maxRecursionLevel, query } = table;
  const text = words(
    printIdentifier(name),
    columns && printIdentifiers(columns),
    maxRecursionLevel !== undefined && `MAX RECURSION LEVEL ${maxRecursionLevel}`,
    'AS',
    bracketed(printQuery(query)),
  );
  return traced(table, text);
}
