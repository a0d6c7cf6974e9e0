import { expect, test } from 'vitest';
import { REMOTE } from './server.js';

test('the server is on this machine', () => {
  expect(REMOTE).toMatch(/^sc:\/\/(127\.0\.0\.1|localhost):\d+$/);
});
