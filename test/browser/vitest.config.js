// These tests need Chromium, so `npm test` leaves them out.
import { configFor } from '../../vitest.config.js';

export default configFor({ include: ['test/browser/*.browser.ts'], expect: { poll: { timeout: 30_000 } } });
