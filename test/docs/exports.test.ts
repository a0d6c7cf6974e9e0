/** Whatever is public stays so for ever. A change here is a decision: `vitest run test/docs/exports -u` records it. */
import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import * as tsql from 'tsql-engine';
import { expect, test } from 'vitest';
import { publicDeclarations } from './declarations.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const declarations = publicDeclarations(`${ROOT}src/index.ts`);

test('the exports of the package', async () => {
  await expect(`${Object.keys(tsql).sort().join('\n')}\n`).toMatchFileSnapshot('exports.txt');
});

test('the methods, options and types', async () => {
  const isSqlFunction = ({ path }) => path.endsWith('sql-functions.ts');
  const texts = declarations
    .filter((each) => !isSqlFunction(each))
    .map(({ text }) => text.replace(/^(export |declare )+/, ''));
  await expect(`${texts.sort().join('\n')}\n`).toMatchFileSnapshot('declarations.txt');
});

test('the types mention nothing of the planner or of execution, but for errors and progress', () => {
  const inner = declarations.filter(({ path }) => !relative(ROOT, path).startsWith('src'));
  expect(inner.map(({ text }) => /(?:class|interface|type|const|function) (\w+)/.exec(text)[1]).sort()).toEqual([
    'ErrorDetails',
    'Place',
    'Progress',
    'TsqlError',
  ]);
});
