// Bundles the library and its worker, because loading hundreds of modules would double the start-up time.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { build } from 'esbuild';

const ENTRY_POINTS = { index: 'src/index.ts', 'tsql-worker': 'exec/scheduler/worker.ts' };
const OPTIONS = {
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  packages: 'external',
  logLevel: 'warning',
};

/** The modules that are loaded only when needed. */
function lazyModules(entry, { inputs }) {
  const importsOf = (path, kind) => inputs[path].imports.filter((it) => it.kind === kind && !it.external);
  const eager = new Set([entry]);
  for (const module of eager) for (const { path } of importsOf(module, 'import-statement')) eager.add(path);
  const imported = Object.keys(inputs).flatMap((module) => importsOf(module, 'dynamic-import'));
  return new Set(imported.filter(({ path }) => !eager.has(path)).map(({ path }) => resolve(path)));
}

/**
 * esbuild makes a file for each set of lazy modules that share some code, which comes to dozens. If each of them
 * imports the entry point, which is loaded by then anyway, all that the entry point needs is one file.
 */
function keepTogether(entry, lazy) {
  const withImport = (path) => `${readFileSync(path, 'utf8')}\nimport ${JSON.stringify(resolve(entry))};`;
  const load = ({ path }) => (lazy.has(path) ? { contents: withImport(path), loader: 'ts' } : undefined);
  return { name: 'keep-together', setup: (bundler) => bundler.onLoad({ filter: /\.ts$/ }, load) };
}

export async function buildLibrary() {
  for (const [name, entry] of Object.entries(ENTRY_POINTS)) {
    const options = { ...OPTIONS, entryPoints: { [name]: entry } };
    const { metafile } = await build({ ...options, write: false, metafile: true });
    await build({ ...options, plugins: [keepTogether(entry, lazyModules(entry, metafile))] });
  }
}
