/** Every built-in function, by name. */
import { internalError } from '../../planner/errors.js';
import type { AggregateCall, Call } from '../../planner/logical/expression.js';
import { type Definition, type Family, type Overload, TRY_PREFIX } from './definition.js';
import { aggregateFunctions } from './aggregate/index.js';
import { bitwiseFunctions } from './bitwise/index.js';
import { collectionFunctions } from './collection/index.js';
import { conversionFunctions } from './conversion/index.js';
import { csvFunctions } from './csv/index.js';
import { datetimeFunctions } from './datetime/index.js';
import { generatorFunctions } from './generator/index.js';
import { hashFunctions } from './hash/index.js';
import { jsonFunctions } from './json/index.js';
import { mathFunctions } from './math/index.js';
import { miscFunctions } from './misc/index.js';
import { postgresqlFunctions } from './postgresql/index.js';
import { regexFunctions } from './regex/index.js';
import { stringFunctions } from './string/index.js';
import { urlFunctions } from './url/index.js';
import { coreFamilies } from './core/index.js';

/** By their headings in the function reference. Extensions add their overloads in this order. */
export const families: Readonly<Record<string, Family>> = {
  ...coreFamilies,
  Mathematics: mathFunctions,
  Bitwise: bitwiseFunctions,
  Strings: stringFunctions,
  'Regular expressions': regexFunctions,
  'Dates and times': datetimeFunctions,
  'Arrays and maps': collectionFunctions,
  Conversion: conversionFunctions,
  Hashes: hashFunctions,
  URLs: urlFunctions,
  JSON: jsonFunctions,
  CSV: csvFunctions,
  Generators: generatorFunctions,
  'Other aggregates': aggregateFunctions,
  Miscellaneous: miscFunctions,
};

let byName: ReadonlyMap<string, Definition> | undefined;

/** Under their names and aliases, with the overloads of their extensions. */
export function definitions(): ReadonlyMap<string, Definition> {
  return (byName ??= indexDefinitions());
}

function indexDefinitions(): Map<string, Definition> {
  const index = new Map<string, Definition>();
  const entries = [...Object.values(families).flat(), ...postgresqlFunctions];
  const add = (definition: Definition): void => {
    index.set(definition.name, definition);
    definition.aliases?.forEach((alias) => index.set(alias, definition));
  };
  for (const entry of entries) if (entry.kind !== 'extension') add(entry);
  for (const { name, overloads } of entries.filter(({ kind }) => kind === 'extension')) {
    const base = index.get(name);
    if (base) add({ ...base, overloads: [...base.overloads, ...overloads] });
  }
  return index;
}

export function overloadOf({ name, overload }: Call | AggregateCall): Overload {
  const definition = definitions().get(name.startsWith(TRY_PREFIX) ? name.slice(TRY_PREFIX.length) : name);
  if (!definition) throw internalError(`The function ${name} is not defined.`);
  return definition.overloads[overload];
}
