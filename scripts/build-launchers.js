// Builds the files that Node loads, each of which starts the script at one entry, and the modules that bundlers take.
import { chmodSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const OPTIONS = { bundle: true, platform: 'node', target: 'node20', packages: 'external', logLevel: 'warning' };

function buildLauncher(outfile, format, contents) {
  return build({
    ...OPTIONS,
    outfile,
    format,
    external: ['./bundled.cjs'],
    stdin: { contents, resolveDir: 'src/launch' },
  });
}

/** A bundler cannot follow a script that is read from a file, but it follows this `require`. Returns the exports. */
async function buildForBundlers() {
  writeFileSync('dist/bundled.cjs', "module.exports = () => require('./modules.js');\n");
  const entryPoints = { modules: 'src/index.ts' };
  const { metafile } = await build({
    ...OPTIONS,
    entryPoints,
    outdir: 'dist',
    format: 'esm',
    splitting: true,
    metafile: true,
  });
  return metafile.outputs['dist/modules.js'].exports;
}

export async function buildLaunchers() {
  const names = await buildForBundlers();
  const library = `
    import bundled from './bundled.cjs';
    import { libraryFromScript } from './library.js';
    export const { ${names.join(', ')} } = libraryFromScript() ?? bundled();`;
  await buildLauncher('dist/index.js', 'esm', library);

  // CommonJS, because Node's loader for ES modules is slow to start.
  const command = `#!/usr/bin/env node
    import { runScript } from './script.js';
    module.exports = runScript(__dirname);
    module.exports.command();`;
  await buildLauncher('dist/cli.cjs', 'cjs', command);
  chmodSync('dist/cli.cjs', 0o755);

  // CommonJS, because Node aborts the process if a thread is ended while it loads an ES module.
  const worker = `
    import { runScript } from './script.js';
    module.exports = runScript(__dirname).worker();`;
  await buildLauncher('dist/tsql-worker.cjs', 'cjs', worker);
}
