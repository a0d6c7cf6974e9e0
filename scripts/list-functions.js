// Writes docs/functions.md from the declarations in exec/functions.
import { mkdirSync, writeFileSync } from 'node:fs';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build } from 'esbuild';

const INTRODUCTION = `# Functions

\`node scripts/list-functions.js\` writes this page from the declarations in \`exec/functions/\`.

Arguments are cast as [types.md](types.md) describes. Those in brackets may be left out, \`…\` marks one that may
repeat, and all arguments marked \`T\` are cast to one type.
`;

const escapeCell = (text) => text.replaceAll('|', '\\|');

function formatParameter({ label, arity }) {
  return arity === 'optional' ? `[${label}]` : arity === 'rest' ? `${label}…` : label;
}

function formatRow({ name, aliases = [], summary, overloads }) {
  const names = [name, ...aliases].map((text) => `\`${text}\``).join(', ');
  const signatures = new Set(overloads.map(({ parameters }) => `\`(${parameters.map(formatParameter).join(', ')})\``));
  return `| ${[names, [...signatures].join('<br>'), summary].map(escapeCell).join(' | ')} |`;
}

/** Takes the exports of exec/functions/library.ts. Names that begin with # are internal. */
export function formatReference({ families, definitions }) {
  const sections = Object.entries(families).map(([title, family]) => {
    const names = family
      .filter(({ kind, name }) => kind !== 'extension' && !name.startsWith('#'))
      .map(({ name }) => name);
    const rows = names.sort().map((name) => formatRow(definitions().get(name)));
    return [`## ${title}`, '', '| Function | Arguments | Result |', '| --- | --- | --- |', ...rows, ''].join('\n');
  });
  return [INTRODUCTION, ...sections].join('\n');
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const outfile = '.cache/function-library.js';
  const entryPoints = ['exec/functions/library.ts'];
  await build({ entryPoints, outfile, bundle: true, format: 'esm', platform: 'node', packages: 'external' });
  mkdirSync('docs', { recursive: true });
  writeFileSync('docs/functions.md', formatReference(await import(pathToFileURL(outfile).href)));
}
