// Builds dist/.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { buildKernels } from './build-kernels.js';
import { buildLaunchers } from './build-launchers.js';
import { buildScript, writeCodeCache } from './build-script.js';

const withTypes = process.argv.includes('--types');

/** The types are written last, so they date the whole build. */
function isUpToDate() {
  const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const within = (folder) => [folder, ...readdirSync(folder, { recursive: true }).map((file) => `${folder}/${file}`)];
  const sources = ['package.json', ...['src', 'exec', 'planner', 'scripts'].flatMap(within)];
  const builtAt = changedAt('dist/types/src/index.d.ts');
  return existsSync('dist/cli.cjs') && sources.every((path) => changedAt(path) < builtAt);
}

// In a clone, npm prepares the package again for every `npx tsql`.
if (withTypes && isUpToDate()) process.exit(0);

await buildKernels();

mkdirSync('dist', { recursive: true });
for (const file of readdirSync('dist')) {
  if (/\.(js|cjs|cache)$/.test(file)) rmSync(`dist/${file}`);
}
await buildScript();
await buildLaunchers();
cpSync('src/pipeline/pyspark/driver', 'dist/pyspark-driver', { recursive: true });
writeCodeCache();

if (withTypes) {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '-p', 'tsconfig.types.json'], { stdio: 'inherit' });
}
