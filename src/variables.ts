/** As in Spark, `${key}` anywhere in the text of a statement stands for the value that SET gave the key. */
import { tokenize } from '../planner/sql/lexer.js';
import { parseStatements } from '../planner/sql/parse.js';
import type { Configuration } from './configuration.js';

const REFERENCE = /\$\{(?:(?:hivevar|hiveconf|spark|sparkconf):)?([\w.]+)\}/g;
const SWITCH = 'spark.sql.variable.substitute';

/** A SET in the text counts for the statements after it, though none has run yet. */
export function substituteVariables(
  text: string,
  configuration: Configuration,
  warn?: (message: string) => void,
): string {
  if (!text.includes('${')) return text;
  const pending = new Map<string, string>();
  const valueOf = (key: string): string | undefined => pending.get(key) ?? configuration.get(key);

  function replace(reference: string, key: string): string {
    const value = valueOf(key) ?? valueOf(`hivevar:${key}`);
    if (value === undefined) warn?.(`${reference} was left as it is, since ${key} is not set. Spark would remove it.`);
    return value ?? reference;
  }

  return splitStatements(text)
    .map((written) => {
      const statement = valueOf(SWITCH)?.toLowerCase() === 'false' ? written : written.replace(REFERENCE, replace);
      const [parsed] = tokenize(statement)[0].key === 'SET' ? parseStatements(statement) : [];
      if (parsed?.kind === 'set' && parsed.key && parsed.value !== undefined) pending.set(parsed.key, parsed.value);
      return statement;
    })
    .join('');
}

/** The parts add up to the whole text. */
function splitStatements(text: string): string[] {
  const ends = tokenize(text).flatMap(({ key, end }) => (key === ';' ? end : []));
  return [0, ...ends].map((start, i) => text.slice(start, ends[i]));
}
