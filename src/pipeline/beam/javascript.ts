/** JavaScript expressions and functions of a row, which run as UDFs. */
import { readFileSync } from 'node:fs';
import { compileFunction } from 'node:vm';
import { reading } from '../../../exec/file-errors.js';
import { fromJs } from '../../../exec/formats/memory/from-js.js';
import { TypeEvidence } from '../../../exec/formats/memory/infer-type.js';
import { quoteName } from '../../../planner/errors.js';
import { readSettings } from '../../../planner/settings.js';
import * as types from '../../../planner/types.js';
import { callFunction } from '../../dataframe/call.js';
import type { Column } from '../../dataframe/column.js';
import { column } from '../columns.js';
import { at, atOnce, notImplementedAt } from '../origin.js';
import { typeText } from '../type-text.js';
import { withPlainNumber } from './columns.js';
import type { Formula, Site } from './formula.js';
import type { Setting } from './setting.js';

type RowFunction = (row: object) => unknown;

interface Code {
  /** Where it was written. It names the UDF, and so shows in errors. */
  readonly key: string;
  readonly run: RowFunction;
  /** Left out for a function, which may read any column. */
  readonly expression?: string;
}

const IDENTIFIERS = /[\p{ID_Start}$_][\p{ID_Continue}$]*/gu;

let lastFunction = 0;

export function javascriptFormula(setting: Setting): Formula {
  const code: Code = { ...readCode(setting), key: setting.origin.key };
  const stated = setting.isMapping ? setting.optional('output_type') : undefined;
  let type = stated && readOutputType(stated);
  return async (site) => {
    const passed = site.fields.find(({ name }) => name === code.expression);
    if (passed && !stated && site.use === 'value' && !site.catchesFailures) return column(passed.name);
    if (site.context.engine === site.context.cluster) {
      throw notImplementedAt(setting.origin, 'JavaScript on Spark', 'Set language: sql, or run without --remote.');
    }
    if (site.use === 'condition')
      return typedCall({ ...code, run: (row) => Boolean(code.run(row)) }, types.BOOLEAN, site);
    type ??= await at(setting.origin, () => inferType(code, site));
    return typedCall(stated ? code : { ...code, run: giving(type, code.run) }, type, site);
  };
}

function typedCall(code: Code, type: types.DataType, site: Site): Column {
  if (!site.catchesFailures) return call(code, typeText(type), site);
  const outcome = `struct<value:${typeText(type)},failure:struct<msg:string,stack:string>>`;
  return call({ ...code, run: catchingFailures(code.run, type) }, outcome, site);
}

/** An expression is given only the columns that it names, so that the others need not be read. */
function call({ key, run, expression }: Code, returns: string, { fields, context }: Site): Column {
  const mentioned = expression === undefined ? undefined : new Set(expression.match(IDENTIFIERS));
  const read = fields.filter(({ name }) => mentioned?.has(name) ?? true);
  const name = `${key}#${++lastFunction}`;
  const rowOf = (values: readonly unknown[]): object => Object.fromEntries(read.map((it, i) => [it.name, values[i]]));
  context.engine.udf(name, (...values: unknown[]) => run(rowOf(values)), { returns });
  return callFunction(name, ...read.map(withPlainNumber));
}

/** Nothing but the values can tell, so this runs the code on every row. */
async function inferType(code: Code, site: Site): Promise<types.DataType> {
  const evidence = new TypeEvidence('result');
  function probe(row: object): null {
    try {
      evidence.add(code.run(row));
    } catch {
      // The row will fail again in the run, which knows where failures go.
    }
    return null;
  }
  await site.input.agg(callFunction('count', call({ ...code, run: probe }, 'int', site))).collect();
  return evidence.type(site.context.warn);
}

/** Values of mixed kinds are inferred to be strings. */
function giving(type: types.DataType, run: RowFunction): RowFunction {
  if (type.kind !== 'string') return run;
  return (row) => {
    const value = run(row);
    return ['number', 'bigint', 'boolean'].includes(typeof value) ? String(value) : value;
  };
}

function catchingFailures(run: RowFunction, type: types.DataType): RowFunction {
  const checkFit = fromJs(type, readSettings());
  return (row) => {
    try {
      const value = run(row);
      checkFit(value);
      return { value };
    } catch (error) {
      return { failure: { msg: String(error), stack: error instanceof Error ? error.stack : '' } };
    }
  };
}

function readCode(setting: Setting): Omit<Code, 'key'> {
  if (!setting.isMapping) return expressionCode(setting);
  setting.withKeys(['expression', 'callable', 'path', 'name', 'output_type']);
  const [expression, callable, path] = ['expression', 'callable', 'path'].map((key) => setting.optional(key));
  if (expression && !callable && !path) return expressionCode(expression);
  if (callable && !expression && !path)
    return { run: functionFrom(`return (${callable.text().replace(/;\s*$/, '')}\n);`, callable) };
  if (!path || expression || callable) throw setting.invalid('This needs one of expression, callable and path.');
  const [file, name] = [path.text(), setting.required('name').text()];
  if (name.match(IDENTIFIERS)?.[0] !== name) throw setting.invalid(`${quoteName(name)} is not the name of a function.`);
  const script = atOnce(path.origin, () => reading(file, () => readFileSync(file, 'utf8')));
  return { run: functionFrom(`${script}\n;return ${name};`, path) };
}

function expressionCode(setting: Setting): Omit<Code, 'key'> {
  const expression = setting.source().trim();
  return { run: functionFrom(`return ($row) => { with ($row) return (${expression}\n); };`, setting), expression };
}

function functionFrom(body: string, setting: Setting): RowFunction {
  let made: unknown;
  try {
    made = compileFunction(body, [], { filename: setting.origin.key }).call(undefined);
  } catch (error) {
    throw setting.invalid(`The code cannot be loaded. ${String(error)}.`);
  }
  if (typeof made === 'function') return made as RowFunction;
  throw setting.invalid('This must be a function of a row.');
}

/** A type of JSON Schema, or only its name. */
function readOutputType(setting: Setting): types.DataType {
  const simple = { boolean: types.BOOLEAN, integer: types.BIGINT, number: types.DOUBLE, string: types.STRING };
  const name = setting.isMapping ? setting.required('type') : setting;
  const kind = name.nameOf('type', ['boolean', 'integer', 'number', 'string', 'array', 'object']);
  if (kind === 'array') return types.arrayType(readOutputType(setting.required('items')));
  if (kind !== 'object') return simple[kind];
  const properties = setting.required('properties').entries();
  return types.structType(Array.from(properties, ([field, type]) => ({ name: field, type: readOutputType(type) })));
}
