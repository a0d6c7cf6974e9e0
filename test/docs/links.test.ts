import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

const ROOT = new URL('../../', import.meta.url);
const manual = readdirSync(new URL('docs', ROOT)).filter((name) => name.endsWith('.md'));
const pages = ['README.md', 'CONTRIBUTING.md', ...manual.map((name) => `docs/${name}`)];

const proseOf = (url) => readFileSync(url, 'utf8').replace(/^```[^]*?^```/gm, '');
const anchorOf = (heading) =>
  `#${heading
    .toLowerCase()
    .replace(/[^\w -]/g, '')
    .replaceAll(' ', '-')}`;

function linksOf(page) {
  const url = new URL(page, ROOT);
  const targets = [...proseOf(url).matchAll(/\]\(([^)\s]+)\)/g)].map(([, target]) => new URL(target, url));
  return targets.filter(({ protocol }) => protocol === 'file:');
}

function leadsSomewhere(link) {
  if (!existsSync(link)) return false;
  return !link.hash || [...proseOf(link).matchAll(/^#+ (.*)/gm)].some(([, heading]) => anchorOf(heading) === link.hash);
}

test('every link leads to a file and a heading', () => {
  const broken = pages.flatMap((page) =>
    linksOf(page).flatMap((link) => (leadsSomewhere(link) ? [] : `${page}: ${link}`)),
  );
  expect(broken).toEqual([]);
});

test('the README lists every page', () => {
  const listed = linksOf('README.md').map(({ pathname }) => pathname);
  expect(manual.filter((name) => !listed.some((path) => path.endsWith(`/docs/${name}`)))).toEqual([]);
});
