/** What the check and lineage are given for a result of code that they cannot look into. */
import { lit, when } from '../../dataframe/column.js';
import type { DataFrame } from '../../dataframe/dataframe.js';
import { column, fieldsOf, numbered } from '../columns.js';
import type { Context } from '../model.js';
import { typeText } from '../type-text.js';

/** It has the result's columns and no rows. Each column reads every column of every input, as the code may have. */
export async function standInFor(
  result: DataFrame,
  inputs: readonly DataFrame[],
  { engine }: Context,
): Promise<DataFrame> {
  let everything = engine.range(0).select(lit(false).as('read'));
  for (const input of inputs) everything = everything.union((await numbered(input)).selectExpr('struct(*) IS NULL'));
  const fields = await fieldsOf(result);
  return everything
    .limit(0)
    .select(fields.map(({ name, type }) => when(column('read'), null).cast(typeText(type)).as(name)));
}
