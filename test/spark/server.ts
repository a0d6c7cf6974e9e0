/** The Spark Connect server of these tests. It runs on this machine, so `file://` paths are the same for both sides. */
export const REMOTE = process.env.TSQL_TEST_REMOTE ?? '';

if (!REMOTE) throw new Error('These tests need a Spark server. Run them with: npm run test:spark');
