// These tests need a real Spark, so `npm test` leaves them out. `npm run test:spark` starts one and runs them.
import { configFor } from '../../vitest.config.js';

export default configFor({ include: ['test/spark/**/*.test.ts'], maxWorkers: 2 });
