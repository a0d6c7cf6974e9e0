/** Finds why a join would lose or multiply rows, without running it. */
import { typeName } from '../../planner/coercion/type-classes.js';
import type { Query, Relation } from '../../planner/sql/syntax.js';
import { counted } from '../../planner/wording.js';
import type { SessionCatalog } from '../catalog/catalog.js';
import type { Execution } from '../execution.js';
import { invalidArgument } from '../options.js';
import { StoredResult } from '../result/result.js';
import { isText, suggestedCondition } from './fixes.js';
import { keyNamesOf, resolveKeys, type BySide, type Key, type Side } from './keys.js';
import { countsQuery, nearMissesQuery, type Counts, type NearMisses, type Subject } from './queries.js';
import { formatFindings, quotedText } from './report.js';
import type { Fix, JoinCheckOptions, JoinFindings, KeyExample, SideCounts } from './result.js';

export interface CheckedJoin {
  readonly findings: JoinFindings;
  readonly report: string;
}

/** Each side is the name of a table or view, or else a path. */
type Request = BySide<string> & Pick<JoinCheckOptions, 'on'>;

export function checkJoin({ on, ...sides }: Request, execution: Execution): Promise<CheckedJoin> {
  const names = keyNamesOf(on);
  const { catalog } = execution.session;
  const relations = { left: relationOf(sides.left, catalog), right: relationOf(sides.right, catalog) };
  // The queries are made for the types of the keys, so a key that turns out wider than its sample starts all anew.
  return execution.retrying(async () => {
    const keys = await resolveKeys(relations, names, execution);
    const findings = await examine({ relations, keys, ansi: execution.settings.ansi }, execution);
    return { findings, report: formatFindings(findings, sides, keys) };
  });
}

function relationOf(text: string, catalog: SessionCatalog): Relation {
  if (typeof text !== 'string' || text === '') throw invalidArgument('A side of the join must be a name or a path.');
  const name = [[text], text.split('.')].find((parts) => parts.length <= 2 && catalog.find(parts));
  return name ? { kind: 'table', name } : { kind: 'file', path: text };
}

async function examine(subject: Subject, execution: Execution): Promise<JoinFindings> {
  const counts = await onlyRowOf<Counts>(countsQuery(subject), execution);
  const { left, right, totals } = counts;
  if (totals.unreadableRows > 0) execution.warn(unreadableWarning(totals, subject));

  const mayMissNearly = subject.keys.some(isText) && counts.leftUnmatched.length > 0;
  const byFix = mayMissNearly ? await onlyRowOf<NearMisses>(nearMissesQuery(subject), execution) : {};
  const misses = (Object.entries(byFix) as [Fix, NearMisses[Fix]][]).filter(([, { leftRows }]) => leftRows > 0);
  return {
    left,
    right,
    relationship: `${multiplicity(left)}-to-${multiplicity(right)}`,
    innerRows: Number(totals.innerRows),
    nearMisses: misses.map(([fix, { leftRows }]) => ({ fix, leftRows })),
    examples: {
      leftDuplicates: largestFirst(counts.leftDuplicates, 'left'),
      rightDuplicates: largestFirst(counts.rightDuplicates, 'right'),
      leftUnmatched: largestFirst(counts.leftUnmatched, 'left'),
      rightUnmatched: largestFirst(counts.rightUnmatched, 'right'),
      nearMisses: misses.map(([fix, { examples }]) => ({
        fix,
        ...examples[0],
        on: suggestedCondition(subject.keys, fix),
      })),
    },
  };
}

async function onlyRowOf<Row>(query: Query, execution: Execution): Promise<Row> {
  const rows = await execution.collectOnce(execution.rowsOf(query));
  return new StoredResult(rows, { settings: execution.settings }, []).toArray<Row>()[0];
}

function multiplicity({ duplicateKeys }: SideCounts): 'one' | 'many' {
  return duplicateKeys > 0 ? 'many' : 'one';
}

function largestFirst(examples: readonly KeyExample[], side: Side): KeyExample[] {
  return examples.toSorted((a, b) => b[`${side}Rows`] - a[`${side}Rows`]);
}

function unreadableWarning({ unreadableRows, unreadableText }: Counts['totals'], { keys, ansi }: Subject): string {
  const isCast = (key: Key): boolean =>
    !isText(key) && [key.left, key.right].some(({ type }) => type.kind === 'string');
  const types = [...new Set(keys.filter(isCast).map(({ comparedAs }) => typeName(comparedAs)))].join(' or ');
  return (
    `Text is compared as ${types}, but ${counted(unreadableRows, 'row')} cannot be cast to that, such as ` +
    `${quotedText(unreadableText ?? '')}. Such rows count as unmatched here` +
    (ansi ? ', and the join itself would fail. Use try_cast, or cast the other side to STRING.' : '.')
  );
}
