/** CREATE, of views, tables and databases. */
import type * as syntax from '../syntax.js';
import { printExpression } from './expression.js';
import { printQuery } from './query.js';
import { printIdentifier, printIdentifiers, printName, printOptions, printString, printWord } from './quote.js';
import { bracketedList, type Text, traced, words } from './text.js';
import { printType } from './type.js';

type Create = syntax.CreateView | syntax.CreateViewUsing | syntax.CreateTable | syntax.CreateDatabase;

const VIEW_WORDS = { permanent: 'VIEW', temporary: 'TEMPORARY VIEW', global: 'GLOBAL TEMPORARY VIEW' };

export function printCreate(node: Create): Text {
  return words(
    'CREATE',
    node.whenExists === 'replace' && 'OR REPLACE',
    'scope' in node ? VIEW_WORDS[node.scope] : node.kind === 'createTable' ? 'TABLE' : 'DATABASE',
    node.whenExists === 'ignore' && 'IF NOT EXISTS',
    printName(node.name),
    printDefinition(node),
  );
}

function printDefinition(node: Create): Text {
  switch (node.kind) {
    case 'createView':
      return words(
        node.columns &&
          bracketedList(node.columns, ({ name, comment }) => words(printIdentifier(name), printComment(comment))),
        printComment(node.comment),
        'AS',
        printQuery(node.query),
      );
    case 'createViewUsing':
      return words(node.columns && bracketedList(node.columns, printColumn), printFormat(node));
    case 'createTable':
      return words(
        node.columns && bracketedList(node.columns, printColumn),
        printFormat(node),
        node.partitionBy.length > 0 && words('PARTITIONED BY', printIdentifiers(node.partitionBy)),
        node.location !== undefined && `LOCATION ${printString(node.location)}`,
        printComment(node.comment),
        node.properties.size > 0 && words('TBLPROPERTIES', printOptions(node.properties)),
        node.query && words('AS', printQuery(node.query)),
      );
    case 'createDatabase':
      return undefined;
  }
}

export function printFormat({ format, options }: { format?: string; options: syntax.Options }): Text {
  if (format === undefined && options.size === 0) return undefined;
  return words(format && `USING ${printWord(format)}`, options.size > 0 && words('OPTIONS', printOptions(options)));
}

function printColumn(column: syntax.ColumnDefinition): Text {
  const { name, type, textLength, notNull, comment } = column;
  const text = words(
    printIdentifier(name),
    textLength ? `${textLength.kind.toUpperCase()}(${textLength.size})` : printType(type),
    notNull && 'NOT NULL',
    column.default && words('DEFAULT', printExpression(column.default)),
    printComment(comment),
  );
  return traced(column, text);
}

function printComment(comment: string | undefined): Text {
  return comment !== undefined && `COMMENT ${printString(comment)}`;
}
