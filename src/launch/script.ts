/** All of tsql is one script, run from V8's cache of its compiled code: parsing takes longer than a small query does. */
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { runInThisContext, Script } from 'node:vm';

const SCRIPT_FILE = 'tsql.cjs';
const CACHE_FILE = 'tsql.cache';
/** The cache keeps the script's name, which must not be its path on the machine that built it. */
const NAME_IN_STACKS = 'tsql-engine/dist/tsql.cjs';

type Entries = Record<'library' | 'command' | 'worker', () => unknown>;
type Importer = () => Promise<unknown>;
type Main = (require: NodeJS.Require, importArrow: Importer, filename: string) => Entries;

export function hasScript(folder: string): boolean {
  return existsSync(join(folder, SCRIPT_FILE));
}

/** A script has no `import()` of its own. Without `importArrow`, it gets Arrow's CommonJS build. */
export function runScript(folder: string, importArrow?: Importer): Entries & { script?: Script } {
  const [filename, cache] = [join(folder, SCRIPT_FILE), join(folder, CACHE_FILE)];
  // The script is ASCII, which needs no decoding.
  const source = readFileSync(filename, 'latin1');
  // Another version of V8 rejects the cache, and compiles the source as usual.
  const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;
  const script = isInSandbox() ? undefined : new Script(source, { filename: NAME_IN_STACKS, cachedData });
  const main = (script?.runInThisContext() ?? globalThis.eval(`${source}//# sourceURL=${NAME_IN_STACKS}`)) as Main;
  const load = createRequire(filename);
  return { ...main(load, importArrow ?? (async () => load('apache-arrow') as unknown), filename), script };
}

/** A test runner may give modules their own Date, Map and Error, which `eval` sees and a Script does not. */
function isInSandbox(): boolean {
  return runInThisContext('Object') !== Object;
}
