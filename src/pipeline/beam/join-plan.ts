/** Checks the `config` of a `Join`, and works out its steps and columns. It knows its inputs only by their names. */
import { quoteName } from '../../../planner/errors.js';
import { listOf } from '../../../planner/wording.js';
import { nearest, unknownName } from '../origin.js';
import type { Setting } from './setting.js';

/** The columns of each input, by its alias, in the order of `input`. */
export type Schemas = ReadonlyMap<string, readonly string[]>;
type StepType = 'inner' | 'left' | 'right' | 'full';

export interface InputColumn {
  readonly alias: string;
  readonly column: string;
}

export interface Field extends InputColumn {
  readonly name: string;
}

type Equality = readonly [InputColumn, InputColumn];

/** Joins one more input to all those before it. */
export interface JoinStep {
  readonly alias: string;
  readonly type: StepType;
  readonly on: readonly Equality[];
}

export interface JoinPlan {
  readonly first: string;
  readonly steps: readonly JoinStep[];
  readonly fields: readonly Field[];
}

export function planJoin(config: Setting, schemas: Schemas): JoinPlan {
  const aliases = [...schemas.keys()];
  const typeBetween = readType(config.optional('type'), aliases);
  const written = config.required('equalities');
  const equalities = readEqualities(written, schemas);
  const order = [aliases[0]];
  const steps: JoinStep[] = [];
  while (order.length < aliases.length) {
    const waiting = aliases.filter((alias) => !order.includes(alias));
    // An input with no equality to an earlier one waits until it has one.
    const alias = waiting.find((it) => linking(it, order, equalities).length > 0);
    if (alias === undefined) throw written.invalid(`No equality links ${names(waiting)} to ${names(order)}.`);
    steps.push({ alias, type: typeBetween(order[order.length - 1], alias), on: linking(alias, order, equalities) });
    order.push(alias);
  }
  return { first: aliases[0], steps, fields: readFields(config.optional('fields'), schemas, order) };
}

function linking(alias: string, joined: readonly string[], equalities: readonly Equality[]): Equality[] {
  const links = (a: InputColumn, b: InputColumn): boolean => a.alias === alias && joined.includes(b.alias);
  return equalities.filter(([a, b]) => links(a, b) || links(b, a));
}

/** With `outer: […]`, a step looks only at its input and the one just before it, whichever its equalities mention. */
function readType(type: Setting | undefined, aliases: string[]): (previous: string, next: string) => StepType {
  if (!type?.isMapping) {
    const word = type?.nameOf('type of join', ['inner', 'left', 'right', 'outer']) ?? 'inner';
    return () => (word === 'outer' ? 'full' : word);
  }
  const listed = type.withKeys(['outer']).required('outer').list();
  const preserved = listed.map((alias) => alias.nameOf('input', aliases));
  return (previous, next) => {
    if (preserved.includes(previous)) return preserved.includes(next) ? 'full' : 'left';
    return preserved.includes(next) ? 'right' : 'inner';
  };
}

function readEqualities(equalities: Setting, schemas: Schemas): Equality[] {
  const equate = (columns: readonly (readonly [string, Setting])[]): Equality[] => {
    const [first, ...others] = columns.map(([alias, column]) => inputColumn(alias, column, schemas));
    return others.map((other) => [first, other]);
  };
  if (typeof equalities.content === 'string') return equate(Array.from(schemas.keys(), (alias) => [alias, equalities]));
  if (!equalities.isList) throw equalities.invalid('This must be the name of a column, or a list of equalities.');
  return equalities.list().flatMap((entry) => {
    if (entry.isMapping && entry.entries().size >= 2) return equate([...entry.entries()]);
    throw entry.invalid('An equality must name a column in each of two or more inputs.', 'Write {a: id, b: a_id}.');
  });
}

/** Those that are listed come first, and then every column of each input that is not mentioned. */
function readFields(fields: Setting | undefined, schemas: Schemas, order: readonly string[]): Field[] {
  const mentioned = fields?.entries() ?? new Map<string, Setting>();
  const stated = new Set<string>();
  const listed = [...mentioned].flatMap(([alias, choice]) => {
    const all = allFields(alias, columnsOf(alias, choice, schemas));
    if (choice.content === '*') return all;
    return namedColumns(choice).flatMap(([name, column]) => {
      if (column.content === '*' && choice.isList) return all;
      if (stated.has(name)) throw column.invalid(`Two fields are named ${quoteName(name)}.`, 'Rename one: {new: old}.');
      stated.add(name);
      return { ...inputColumn(alias, column, schemas), name };
    });
  });
  const rest = order.filter((alias) => !mentioned.has(alias));
  return [...listed, ...rest.flatMap((alias) => allFields(alias, schemas.get(alias) ?? []))];
}

function namedColumns(choice: Setting): [name: string, column: Setting][] {
  if (choice.isMapping) return [...choice.entries()];
  if (choice.isList) return choice.list().map((column) => [column.text(), column]);
  throw choice.invalid('This must be a list of columns, or a mapping of new names to columns.');
}

function allFields(alias: string, columns: readonly string[]): Field[] {
  return columns.map((column) => ({ alias, column, name: column }));
}

function inputColumn(alias: string, setting: Setting, schemas: Schemas): InputColumn {
  const [columns, column] = [columnsOf(alias, setting, schemas), setting.text()];
  if (columns.includes(column)) return { alias, column };
  const message = `The input ${quoteName(alias)} has no column named ${quoteName(column)}.`;
  throw setting.invalid(message, nearest(column, columns));
}

function columnsOf(alias: string, { origin }: Setting, schemas: Schemas): readonly string[] {
  const columns = schemas.get(alias);
  if (!columns) throw unknownName('input', { name: alias, origin }, schemas.keys());
  return columns;
}

function names(aliases: readonly string[]): string {
  return listOf(aliases.map(quoteName), 'or');
}
