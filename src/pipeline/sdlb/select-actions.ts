/** The grammar of `--feed-sel`: terms of the form `[operator][prefix:]regex`, with commas between. */
import { quoteName, TsqlError } from '../../../planner/errors.js';
import { nearest } from '../origin.js';

export interface Selectable {
  readonly id: string;
  readonly feed?: string;
  readonly title?: string;
  readonly inputIds: readonly string[];
  readonly outputIds: readonly string[];
  readonly outputLayers: readonly (string | undefined)[];
}

type Direction = 'successors' | 'predecessors';

interface Prefix {
  readonly candidates: (action: Selectable) => readonly (string | undefined)[];
  readonly needsAll?: true;
  readonly adds?: Direction;
}

const PREFIXES: Readonly<Record<string, Prefix>> = {
  feeds: { candidates: ({ feed }) => [feed] },
  names: { candidates: ({ title }) => [title] },
  ids: { candidates: ({ id }) => [id] },
  layers: { candidates: ({ outputLayers }) => outputLayers, needsAll: true },
  startFromActionIds: { candidates: ({ id }) => [id], adds: 'successors' },
  endWithActionIds: { candidates: ({ id }) => [id], adds: 'predecessors' },
  startFromDataObjectIds: { candidates: ({ inputIds }) => inputIds, adds: 'successors' },
  endWithDataObjectIds: { candidates: ({ outputIds }) => outputIds, adds: 'predecessors' },
};

interface Term {
  readonly operator: string;
  readonly prefix: Prefix;
  readonly pattern: string;
}

export function selectActions<T extends Selectable>(actions: readonly T[], selector: string): T[] {
  const terms = selector.split(',').map(parseTerm);
  let chosen: T[] = [];
  for (const term of terms) {
    const [before, matched] = [new Set(chosen), matchTerm(actions, term)];
    if (term.operator === '&') chosen = chosen.filter((action) => matched.has(action));
    else if (term.operator === '-') chosen = chosen.filter((action) => !matched.has(action));
    else chosen = actions.filter((action) => before.has(action) || matched.has(action));
  }
  if (chosen.length > 0) return chosen;
  const [{ prefix, pattern }] = terms;
  const names = actions.flatMap((action) => prefix.candidates(action)).filter((name) => name !== undefined);
  const hint = names.length > 0 ? nearest(pattern, names) : "To select every action, write 'ids:.*'.";
  throw invalidSelector(
    `The selector '${selector}' selects no action.`,
    matchTerm(actions, terms[0]).size > 0 ? undefined : hint,
  );
}

function invalidSelector(message: string, hint?: string): TsqlError {
  return new TsqlError('INVALID_FEED_SELECTOR', { message, hint });
}

function parseTerm(text: string): Term {
  const [, operator, written = 'feeds', pattern] = /^([|&-]?)(?:([a-z]+):)?(.*)$/is.exec(text.trim()) ?? [];
  const name = Object.keys(PREFIXES).find((known) => known.toLowerCase() === written.toLowerCase());
  if (name) return { operator, prefix: PREFIXES[name], pattern };
  throw invalidSelector(`A selector has no prefix ${quoteName(written)}.`, nearest(written, Object.keys(PREFIXES)));
}

function matchTerm<T extends Selectable>(actions: readonly T[], { prefix, pattern }: Term): Set<T> {
  const regex = wholeMatch(pattern);
  const matches = (name: string | undefined): boolean => name !== undefined && regex.test(name.toLowerCase());
  const matched = actions.filter((action) => {
    const names = prefix.candidates(action);
    return prefix.needsAll ? names.length > 0 && names.every(matches) : names.some(matches);
  });
  return prefix.adds ? reachable(matched, actions, prefix.adds) : new Set(matched);
}

function wholeMatch(pattern: string): RegExp {
  try {
    return new RegExp(`^(?:${new RegExp(pattern.toLowerCase()).source})$`);
  } catch {
    const hint = pattern.startsWith('*') ? "To match anything, write '.*'." : undefined;
    throw invalidSelector(`'${pattern}' is not a regular expression.`, hint);
  }
}

function reachable<T extends Selectable>(start: readonly T[], actions: readonly T[], direction: Direction): Set<T> {
  const [from, to] =
    direction === 'successors' ? (['outputIds', 'inputIds'] as const) : (['inputIds', 'outputIds'] as const);
  const reached = new Set(start);
  for (const action of reached) {
    for (const other of actions) if (other[to].some((id) => action[from].includes(id))) reached.add(other);
  }
  return reached;
}
