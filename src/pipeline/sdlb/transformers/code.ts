/** Transformers that are written in JavaScript or TypeScript. */
import { quoteName } from '../../../../planner/errors.js';
import { DataFrame } from '../../../dataframe/dataframe.js';
import { codeInFile, loadFunction, type Code, type UserFunction } from '../../code.js';
import { atOnce, invalidAt } from '../../origin.js';
import type { Attributes } from '../attributes.js';
import { readOptions } from './options.js';
import type { ApplyToMany, ApplyToOne, Datasets } from './transformer.js';

/** From the attribute `code` or `file`. A file is read only when it is needed. */
export function readCode(attributes: Attributes, language: Code['language']): () => Code {
  const file = attributes.get('file');
  if (file) return () => atOnce(file.origin, () => codeInFile(file.file, file.origin));
  const { text, origin } = attributes.require('code');
  return () => ({ text, language, file: origin.file, origin });
}

function readFunction(attributes: Attributes, language: Code['language']): UserFunction {
  const code = readCode(attributes, language);
  let loaded: UserFunction | undefined;
  return async (...args) => (loaded ??= await loadFunction(code()))(...args);
}

export function codeToOne(attributes: Attributes, language: Code['language']): ApplyToOne {
  const [transform, optionsFor] = [readFunction(attributes, language), readOptions(attributes)];
  return async (frame, call) => {
    const result = await transform(call.engine, Object.fromEntries(await optionsFor(call)), frame, call.dataObjectId);
    if (result instanceof DataFrame) return result;
    throw invalidAt(attributes.origin, 'The function must return a DataFrame.');
  };
}

export function codeToMany(attributes: Attributes, language: Code['language']): ApplyToMany {
  const [transform, optionsFor] = [readFunction(attributes, language), readOptions(attributes)];
  return async (datasets, call) => {
    const result = await transform(call.engine, Object.fromEntries(await optionsFor(call)), recordOf(datasets));
    if (typeof result !== 'object' || result === null || result instanceof DataFrame) {
      throw invalidAt(attributes.origin, 'The function must return an object with a DataFrame for each result.');
    }
    const results = new Map<string, DataFrame>();
    for (const [name, frame] of result instanceof Map ? (result as Map<string, unknown>) : Object.entries(result)) {
      if (frame instanceof DataFrame) results.set(name, frame);
      else throw invalidAt(attributes.origin, `The result ${quoteName(name)} is not a DataFrame.`);
    }
    return results;
  };
}

/** Getters, so that only the DataFrames which the code takes count as used. */
function recordOf(datasets: Datasets): object {
  const properties = datasets.names.map((name) => [name, { enumerable: true, get: () => datasets.use(name) }] as const);
  return Object.create(null, Object.fromEntries(properties)) as object;
}
