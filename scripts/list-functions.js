// Writes docs/functions.md and src/dataframe/sql-functions.ts from the declarations in exec/functions.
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

/** Operators and casts are methods of Column, `struct` is written by hand, and JavaScript reserves the last two. */
const NOT_EXPORTED = `and or not between div struct
  bigint binary boolean date decimal double float int smallint string timestamp tinyint if typeof`.split(/\s+/);

/** The functions that DataFrames call, each with its summary for editors to show. */
export function formatModule({ definitions }) {
  const names = [...definitions().keys()].filter((name) => /^[a-z]/.test(name) && !NOT_EXPORTED.includes(name));
  const declarations = names.sort().map((name) => {
    const summary = definitions().get(name).summary.replaceAll('*/', '*\\/');
    return `/** ${summary} */ export const ${name}: ColumnFunction = /* @__PURE__ */ sqlFunction('${name}');\n`;
  });
  const header = `// \`node scripts/list-functions.js\` writes this file from the declarations in exec/functions.
import { type ColumnFunction, sqlFunction } from './call.js';

`;
  return header + declarations.join('');
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const outfile = '.cache/function-library.js';
  const entryPoints = ['exec/functions/library.ts'];
  await build({ entryPoints, outfile, bundle: true, format: 'esm', platform: 'node', packages: 'external' });
  mkdirSync('docs', { recursive: true });
  const library = await import(pathToFileURL(outfile).href);
  writeFileSync('docs/functions.md', formatReference(library));
  writeFileSync('src/dataframe/sql-functions.ts', formatModule(library));
}
