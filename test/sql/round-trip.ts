/** Checks that parsing a printed tree gives the same tree. */
import { isDeepStrictEqual } from 'node:util';
import { parseStatements } from '../../planner/sql/parse.js';
import { printSql } from '../../planner/sql/print.js';

/** The tree without spans, and without fields that say nothing. */
export function shapeOf(tree) {
  if (Array.isArray(tree)) return tree.map(shapeOf);
  if (tree?.constructor !== Object) return tree;
  const says = ([key, value]) => key !== 'span' && value !== undefined && (value !== false || key === 'value');
  return Object.fromEntries(
    Object.entries(tree)
      .filter(says)
      .map(([key, value]) => [key, shapeOf(value)]),
  );
}

/** Those of the texts that parse, and come back from the printer as another tree. */
export function changedByPrinting(texts) {
  const statements = texts.flatMap((text) => parsedOrNothing(text));
  const changed = statements.flatMap((statement) => {
    const printed = printSql(statement).text;
    const isSame = isDeepStrictEqual(shapeOf(parsedOrNothing(printed)), [shapeOf(statement)]);
    return isSame ? [] : [{ written: statement.span.text, printed }];
  });
  return { changed, parsed: statements.length };
}

function parsedOrNothing(text) {
  try {
    return parseStatements(text);
  } catch {
    return [];
  }
}
