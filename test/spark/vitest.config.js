// These tests need a real Spark, so `npm test` leaves them out. `npm run test:spark` starts one and runs them.
import base from '../../vitest.config.js';

export default { ...base, test: { ...base.test, include: ['test/spark/**/*.test.ts'], exclude: [], maxWorkers: 2 } };
