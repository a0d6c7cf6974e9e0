/** The way from a syntax tree back to text. Parsing the text gives the same tree. */
import { withinStack } from '../within-stack.js';
import { printStatement } from './print/statement.js';
import { type Printed, render } from './print/text.js';
import type { Statement } from './syntax.js';

export { printIdentifier, printName, printString } from './print/quote.js';
export { printType } from './print/type.js';
export type { Printed };

/** Our own syntax, such as ASOF JOIN, is printed as it is. A DataFrame has no text, and must be rewritten first. */
export function printSql(statement: Statement): Printed {
  return withinStack(() => render(printStatement(statement)));
}
