/** What Tab offers. A statement that is being typed does not parse, so this goes by its tokens. */
import { functionCatalog } from '../../../exec/functions/registry.js';
import { TsqlError } from '../../../planner/errors.js';
import type { Token } from '../../../planner/sql/lexer.js';
import type { Relation } from '../../../planner/sql/syntax.js';
import { typedName } from '../../../planner/wording.js';
import type { Session } from '../../session.js';
import { SHELL_COMMANDS } from './commands.js';
import { pathChoices } from './complete-path.js';
import type { Draft } from './draft.js';
import { tokensOf } from './entry.js';

export interface Choice {
  readonly text: string;
  /** How it is listed. */
  readonly label: string;
}

/** Each choice would replace the text from `start` to the cursor. */
export interface Completion {
  readonly start: number;
  readonly choices: readonly Choice[];
}

/** A table or file in the statement, and the names by which a column may refer to it. */
interface Mention {
  readonly relation: Relation;
  readonly names: readonly string[];
}

const KEYWORDS = `ANALYZE AND ANTI ASC BETWEEN CASE CREATE CROSS DESC DESCRIBE DISTINCT DROP ELSE END EXCEPT EXISTS
  EXPLAIN FROM FULL GROUP HAVING INNER INSERT INTERSECT INTERVAL INTO JOIN LATERAL LEFT LIKE LIMIT NOT NULL OFFSET ORDER
  OUTER OVER PARTITION PIVOT RIGHT SELECT SEMI SET SHOW TABLE TEMPORARY THEN UNION USING VALUES VIEW WHEN WHERE WITH`;
const BEFORE_TABLE = ['FROM', 'JOIN', 'TABLE', 'VIEW', 'INTO', 'DESCRIBE'];
/** Tab does not wait longer than this for the columns of files. */
const PATIENCE_MS = 2000;

export async function complete({ text, cursor }: Draft, session: Session): Promise<Completion> {
  const [before, after] = [text.slice(0, cursor), text.slice(cursor)];
  if (/^\.\w*$/.test(before)) return { start: 0, choices: matching(before, Object.keys(SHELL_COMMANDS)) };

  const quote = tokensOf(before) ? '' : ["'", '"', '`'].find((quote) => tokensOf(before + quote));
  if (quote === undefined) return { start: cursor, choices: [] };
  const tokens = tokensOf(before + quote)!;
  const last = tokens.at(-1);
  const current = last && last.end >= cursor && (quote || last.kind === 'word') ? tokens.pop() : undefined;
  const { start = cursor, value: typed = '', kind } = current ?? {};
  const qualifier = tokens.at(-1)?.key === '.' ? tokens.at(-2)?.value : undefined;
  const wantsTable = BEFORE_TABLE.includes(tokens.at(qualifier === undefined ? -1 : -3)?.key ?? '');

  if (kind === 'string' || (quote && wantsTable && qualifier !== undefined)) {
    return { start, choices: pathChoices(typed, { quote, isClosed: after.startsWith(quote) }) };
  }
  const tables = session.catalog.visibleNames();
  if (wantsTable) return { start, choices: matching(typed, tables, typedName) };

  const mentions = mentionsIn([...tokens, ...(tokensOf(after) ?? [])], tables);
  const meant = mentions.filter(({ names }) => names.includes(qualifier?.toLowerCase() ?? ''));
  const everyTable = tables.map((name): Mention => ({ relation: { kind: 'table', name: [name] }, names: [name] }));
  const columns = await columnsOf([meant, mentions].find((some) => some.length > 0) ?? everyTable, session);
  const ofColumns = matching(typed, columns, typedName);
  if (qualifier !== undefined || quote || typed === '') return { start, choices: ofColumns };

  const inTypedCase = (word: string): string => (typed === typed.toLowerCase() ? word.toLowerCase() : word);
  const own = [
    ...ofColumns,
    ...matching(typed, tables, typedName),
    ...matching(typed, KEYWORDS.split(/\s+/), inTypedCase),
  ];
  const functions = functionCatalog.names().filter((name) => /^[a-z]/.test(name));
  // Some of the hundreds of functions start like almost any word, so they come only where nothing else does.
  return { start, choices: own.length > 0 ? own : matching(typed, functions.sort(), (name) => `${name}(`) };
}

function matching(typed: string, names: readonly string[], spell = (name: string): string => name): Choice[] {
  const found = [...new Set(names)].filter((name) => name.toLowerCase().startsWith(typed.toLowerCase()));
  return found.map(spell).map((text) => ({ text, label: text }));
}

function mentionsIn(tokens: readonly Token[], tables: readonly string[]): Mention[] {
  return tokens.flatMap(({ kind, value }, i): Mention[] => {
    const alias = tokens[tokens[i + 1]?.key === 'AS' ? i + 2 : i + 1]?.value ?? value;
    const names = [value.toLowerCase(), alias.toLowerCase()];
    if (kind !== 'string')
      return tables.includes(names[0]) ? [{ relation: { kind: 'table', name: [value] }, names }] : [];
    const isPath = BEFORE_TABLE.includes(tokens[i - 1]?.key) || tokens[i - 2]?.key.startsWith('READ_');
    return isPath ? [{ relation: { kind: 'file', path: value }, names }] : [];
  });
}

async function columnsOf(mentions: readonly Mention[], session: Session): Promise<string[]> {
  const call = { warn: () => {}, signal: AbortSignal.timeout(PATIENCE_MS) };
  const items = [{ expression: { kind: 'star', qualifier: [] } }] as const;
  const lists = mentions.map(async ({ relation: from }) => {
    try {
      const { columns } = await session.within(call, (execution) =>
        execution.rowsOf({ kind: 'select', items, from })(),
      );
      return columns.map(({ name }) => name);
    } catch (error) {
      // Running the statement will say what is wrong with the table.
      if (error instanceof TsqlError) return [];
      throw error;
    }
  });
  return (await Promise.all(lists)).flat();
}
