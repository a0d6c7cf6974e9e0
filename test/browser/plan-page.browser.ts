import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { folderWith, tsql } from '../engine/workspace.js';
import { launchChromium } from './chromium.js';

/** The filter keeps far fewer rows than any estimate could know. */
const JOIN = `SELECT count(*) FROM range(200000) a JOIN (SELECT id FROM range(50000) WHERE id * id < 100) b ON a.id % 10 = b.id`;

let browser;
beforeAll(async () => void (browser = await launchChromium()));
afterAll(() => browser?.close());

async function openPlan(sql, options = ['--analyze']) {
  const cwd = folderWith();
  expect(await tsql(['explain', sql, ...options, '-o', 'plan.html'], { cwd })).toMatchObject({ status: 0 });
  const page = await browser.newPage({ offline: true });
  onTestFinished(() => page.close());
  const url = pathToFileURL(`${cwd}/plan.html`).href;
  const surprises = [];
  page.on('request', (request) => request.url() !== url && surprises.push(request.url()));
  page.on('console', (message) => surprises.push(message.text()));
  await page.goto(url);
  return { page, surprises, panel: () => page.locator('section:visible').innerText() };
}

test('every stage and operator is drawn, inside its stage and clear of the others', async () => {
  const { page, surprises } = await openPlan(JOIN);
  const { stages } = JSON.parse((await tsql(['explain', JOIN, '--analyze', '--format', 'json'])).stdout);
  const count = ({ inputs }) => inputs.reduce((sum, input) => sum + count(input), 1);
  const boxesOf = (selector) => page.$$eval(selector, (all) => all.map((it) => it.getBoundingClientRect().toJSON()));
  const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  const [frames, cards] = [await boxesOf('.stage rect'), await boxesOf('a .card')];

  expect(frames.map((frame) => cards.filter((card) => overlap(frame, card)).length)).toEqual(
    stages.map(({ root }) => count(root)),
  );
  expect(cards.filter((a) => cards.some((b) => a !== b && overlap(a, b)))).toEqual([]);
  expect(surprises).toEqual([]);
});

test('edges are weighted, and the slowest operator and a bad estimate are marked', async () => {
  const { page } = await openPlan(JOIN);
  const thickness = async (rows) =>
    Number(await page.locator('.edge', { hasText: rows }).first().locator('path').getAttribute('stroke-width'));
  expect(await thickness('200,000 rows')).toBeGreaterThan(await thickness('50,000 rows'));
  expect(await page.locator('.slowest').count()).toBe(1);
  expect(await page.locator('.misestimated', { hasText: 'Filter' }).textContent()).toMatch(/estimate [\d,]+× too high/);
});

test('a click shows details, and another goes back', async () => {
  const { page, panel } = await openPlan(JOIN);
  await page.locator('.operator', { hasText: 'BroadcastHashJoin' }).click();
  await expect.poll(panel).toMatch(/BroadcastHashJoin[^]*Rows\s+200,000[^]*chosen because/i);
  await page.locator('.stage text').first().click();
  await expect.poll(panel).toMatch(/Stage 1[^]*Exchange broadcast/);
  await page.locator('.back:visible').click();
  await expect.poll(panel).toContain(JOIN);
});

test('without --analyze there are only estimates', async () => {
  const { page } = await openPlan(JOIN, []);
  expect(await page.locator('.edge').allTextContents()).toContainEqual(expect.stringContaining('about 200,000 rows'));
  expect(await page.locator('.slowest, .misestimated').count()).toBe(0);
});

test("users' text stays text", async () => {
  const name = `</pre></text></svg>"'><img src=x><script>document.title=1</script>&amp;`;
  const { page, panel, surprises } = await openPlan(`SELECT id + 1 AS \`${name}\` FROM range(3)`);
  expect(await panel()).toContain(name);
  await page.locator('.operator', { hasText: 'Project' }).last().click();
  await expect.poll(async () => (await panel()).includes(name) && page.url()).toMatch(/#step/);
  expect(await page.locator('img, script').count()).toBe(0);
  expect(surprises).toEqual([]);
});
