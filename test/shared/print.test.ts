/** The statements of Spark's own tests come back from the printer as they went in. */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { changedByPrinting } from '../sql/round-trip.js';

const SUITES = new URL('../../../shared/conformance/spark/', import.meta.url);

describe.runIf(existsSync(SUITES))('the conformance suites', () => {
  test('parse to the same trees once printed', { timeout: 60_000 }, () => {
    const files = readdirSync(SUITES, { recursive: true }).filter((file) => file.endsWith('.json'));
    const texts = files.flatMap((file) =>
      JSON.parse(readFileSync(new URL(file, SUITES), 'utf8')).map(({ sql }) => sql),
    );
    const { changed, parsed } = changedByPrinting(texts);
    expect(changed).toEqual([]);
    expect(parsed).toBeGreaterThan(texts.length * 0.8);
  });
});
