/** Statements. */
import { quoteName } from '../../errors.js';
import type * as syntax from '../syntax.js';
import { printCreate, printFormat } from './create.js';
import { printExpression } from './expression.js';
import { printQuery } from './query.js';
import { printIdentifier, printIdentifiers, printName, printString } from './quote.js';
import { bracketedList, type Text, traced, words } from './text.js';

/** The statements that are these words and a name. */
const COMMANDS = {
  use: 'USE',
  showColumns: 'SHOW COLUMNS IN',
  showPartitions: 'SHOW PARTITIONS',
  describeDatabase: 'DESCRIBE DATABASE',
  truncateTable: 'TRUNCATE TABLE',
  refreshTable: 'REFRESH TABLE',
};

export function printStatement(node: syntax.Statement): Text {
  return traced(node, printBare(node));
}

function printBare(node: syntax.Statement): Text {
  switch (node.kind) {
    case 'query':
      return printQuery(node.query);
    case 'createView':
    case 'createViewUsing':
    case 'createTable':
    case 'createDatabase':
      return printCreate(node);
    case 'drop':
      return words('DROP', node.object.toUpperCase(), printTarget(node), node.cascade && 'CASCADE');
    case 'insert':
      return printInsert(node);
    case 'insertDirectory':
      return words('INSERT OVERWRITE DIRECTORY', printString(node.path), printFormat(node), printQuery(node.query));
    case 'show':
      return printShow(node);
    case 'showCurrentDatabase':
      return 'SHOW CURRENT NAMESPACE';
    case 'describeTable':
      return words(
        'DESCRIBE TABLE',
        node.extended && 'EXTENDED',
        printName(node.name),
        node.column && printName(node.column),
      );
    case 'describeQuery':
      return words('DESCRIBE QUERY', printQuery(node.query));
    case 'describeFunction':
      return words('DESCRIBE FUNCTION', node.extended && 'EXTENDED', printString(node.name));
    case 'explain':
      return words('EXPLAIN', node.mode !== 'simple' && node.mode.toUpperCase(), printStatement(node.statement));
    case 'set':
      return words('SET', node.key && quoteName(node.key), node.value !== undefined && `= ${quoteName(node.value)}`);
    case 'reset':
      return words('RESET', node.key && quoteName(node.key));
    case 'cacheTable':
      return words(
        'CACHE',
        node.lazy && 'LAZY',
        'TABLE',
        printName(node.name),
        node.query && words('AS', printQuery(node.query)),
      );
    case 'uncacheTable':
      return words('UNCACHE TABLE', printTarget(node));
    case 'clearCache':
      return 'CLEAR CACHE';
    case 'analyzeTable':
      return words('ANALYZE TABLE', printName(node.name), 'COMPUTE STATISTICS');
    default:
      return words(COMMANDS[node.kind], printName(node.name));
  }
}

function printTarget({ name, ifExists }: syntax.Drop | syntax.TableCommand): Text {
  return words(ifExists && 'IF EXISTS', printName(name));
}

function printInsert({ name, overwrite, partition, byName, columns, query }: syntax.Insert): Text {
  const partitionValues = bracketedList(partition, ({ column, value }) =>
    words(printIdentifier(column), value && words('=', printExpression(value))),
  );
  return words(
    overwrite ? 'INSERT OVERWRITE' : 'INSERT INTO',
    printName(name),
    partition.length > 0 && words('PARTITION', partitionValues),
    byName && 'BY NAME',
    columns && printIdentifiers(columns),
    printQuery(query),
  );
}

function printShow({ objects, origin, database, pattern }: syntax.Show): Text {
  return words(
    'SHOW',
    origin?.toUpperCase(),
    objects.toUpperCase(),
    database && `IN ${printName(database)}`,
    pattern !== undefined && `LIKE ${printString(pattern)}`,
  );
}
