/** What `remote` does before a server is reached. The rest is tested on Spark, in test/spark. */
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import { inspect } from 'node:util';
import { Engine } from 'tsql-engine';
import { expect, test } from 'vitest';
import { failureOf, openEngine, startNode, tsql } from '../engine/workspace.js';

async function closedPort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

test.each([
  'https://127.0.0.1/;token=sesame',
  'sc://sesame@127.0.0.1',
  'sc://127.0.0.1:99999/;token=sesame',
  'sc://127.0.0.1/?token=sesame',
  'sc://127.0.0.1/;sesame',
  'sc://127.0.0.1/;Token=sesame',
  'sc://127.0.0.1/;token=sesame%0A',
  'sc://127.0.0.1/;use_ssl=sesame',
  'sc://spark.invalid/;token=sesame;use_ssl=false',
])('%s is refused, and not repeated', async (remote) => {
  const error = await failureOf(Promise.resolve().then(() => new Engine({ remote })));
  expect(error.code).toBe('INVALID_CONNECT_URL');
  expect(inspect(error)).not.toContain('sesame');
});

test('an unreachable server is named, and its token is not', async () => {
  const target = `127.0.0.1:${await closedPort()}`;
  const { status, stdout, stderr } = await tsql(['query', '--remote', `sc://${target}/;token=sesame`, 'SELECT 1']);
  expect([status, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(new RegExp(`REMOTE_UNAVAILABLE[^]*Spark at ${target}`));
  expect(stderr).not.toContain('sesame');
});

test('a JavaScript UDF is refused by name before the server is asked', async () => {
  const engine = openEngine({ remote: `sc://127.0.0.1:${await closedPort()}` });
  const twice = engine.udf('twice', (n: number) => 2 * n, { returns: 'int' });
  for (const query of [engine.sql('SELECT (SELECT TWICE(1))'), engine.range(1).select(twice('id')).collect()].map(
    failureOf,
  )) {
    expect(await query).toMatchObject({ code: 'NOT_IMPLEMENTED', message: expect.stringMatching(/twice is a Java/i) });
  }
});

test('gRPC is loaded only for a statement that goes to Spark', async () => {
  const script = `
    import { createRequire } from 'node:module';
    import { Engine } from 'tsql-engine';
    const isLoaded = () => Object.keys(createRequire(import.meta.url).cache).some((path) => /grpc|protobuf/.test(path));
    const engine = new Engine({ remote: 'sc://127.0.0.1:${await closedPort()}' });
    await new Engine().sql('SELECT 1');
    console.log(isLoaded());
    await engine.sql('SELECT 1').catch(() => console.log(isLoaded()));`;
  const cwd = fileURLToPath(new URL('../..', import.meta.url));
  expect(await startNode(['--input-type=module', '-e', script], { cwd }).ended).toMatchObject({
    stdout: 'false\ntrue\n',
  });
});
