// These tests need Chromium, so `npm test` leaves them out.
import base from '../../vitest.config.js';

export default {
  ...base,
  test: { ...base.test, include: ['test/browser/*.browser.ts'], expect: { poll: { timeout: 30_000 } } },
};
