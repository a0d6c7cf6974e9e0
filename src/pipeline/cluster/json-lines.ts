/** Under `multiLine`, Spark reads only the first line of JSON Lines, and says nothing. tsql reads either layout. */
import { notImplemented } from '../../../planner/errors.js';
import type { DataFrame } from '../../dataframe/dataframe.js';
import type { Engine } from '../../engine.js';

/** A file of one line is read alike in both ways. Any other is JSON Lines if its first line is a whole value. */
const LAYOUTS = `
  SELECT DISTINCT get_json_object(min_by(value, place), '$') IS NOT NULL
  FROM (
    SELECT value, input_file_name() AS file, struct(input_file_block_start(), monotonically_increasing_id()) AS place
    FROM lines
    WHERE value RLIKE r'\\S')
  GROUP BY file
  HAVING count(*) > 1`;

/** `lines` is the files, read as text. */
export async function holdsJsonLines(lines: DataFrame, cluster: Engine): Promise<boolean> {
  const layouts = (await cluster.frame(LAYOUTS, { tables: { lines } }).collect()).toRows<[boolean]>();
  if (layouts.length > 1) throw notImplemented('JSON Lines and JSON documents in one folder on the cluster');
  return layouts[0]?.[0] ?? false;
}
