/** Stopping, faults and security, seen from a gateway between the engine and Spark. */
import { setTimeout } from 'node:timers/promises';
import { inspect } from 'node:util';
import { describe, expect, test, vi } from 'vitest';
import { CLI, failureOf, folderWith, rowsOf, startNode, tsql } from '../engine/workspace.js';
import { openRemote } from './both-ways.js';
import { certificateFor, startRelay } from './relay.js';

/** It takes both executors for hours, so no later query ends unless this one was stopped. */
const ENDLESS = 'SELECT max(xxhash64(id)) FROM range(0, 1e13::BIGINT, 1, 2)';
const MANY_ROWS = 'SELECT id, xxhash64(id) FROM range(0, 2000000, 1, 4)';

const eventually = (check) => vi.waitFor(check, { timeout: 60_000 });
const carries = (call, text) => call.method === 'ExecutePlan' && Buffer.concat(call.sent).includes(text);

async function expectFreeExecutors() {
  expect(await rowsOf(openRemote(), 'SELECT sum(id) FROM range(0, 4, 1, 2)')).toEqual([[6]]);
}

describe('stopping', () => {
  test('progress arrives, and a signal stops the work on the server', async () => {
    const [relay, stop, told] = [await startRelay(), new AbortController(), []];
    const engine = openRemote({ remote: relay.url, onProgress: (progress) => (told.push(progress), stop.abort()) });
    expect((await failureOf(engine.sql(ENDLESS, { signal: stop.signal }))).code).toBe('CANCELLED');
    expect(told[0]).toEqual({ stage: 1, tables: [], fraction: 0 });
    await eventually(() => expect(relay.count('Interrupt')).toBe(1));
    expect(await rowsOf(engine, 'SELECT sum(id) FROM range(0, 4, 1, 2)')).toEqual([[6]]);
  });

  test('close() cancels, and releases the session', async () => {
    const relay = await startRelay();
    const engine = openRemote({ remote: relay.url, onProgress: () => void engine.close() });
    expect((await failureOf(engine.sql(ENDLESS))).code).toBe('CANCELLED');
    await eventually(() => expect(relay.count('ReleaseSession')).toBe(1));
    await expectFreeExecutors();
  });

  test.each(['SIGINT', 'SIGTERM'] as const)('%s reaches the server before the command ends', async (signal) => {
    const relay = await startRelay();
    const { child, ended } = startNode([CLI, 'query', '--remote', relay.url, ENDLESS]);
    await eventually(() => expect(relay.count('ExecutePlan')).toBe(1));
    child.kill(signal);
    expect(await ended).toMatchObject({ status: signal === 'SIGINT' ? 130 : 143, stdout: '', stderr: '' });
    expect(relay.count('ReleaseSession')).toBe(1);
    await expectFreeExecutors();
  });

  test('--timeout', async () => {
    const relay = await startRelay();
    const { status, stderr } = await tsql(['query', '--remote', relay.url, '--timeout', '2', ENDLESS]);
    expect([status, stderr]).toEqual([1, expect.stringContaining('CANCELLED')]);
    await expectFreeExecutors();
  });

  test('a slow reader holds the server back, other queries go on, and leaving the loop interrupts', async () => {
    const relay = await startRelay();
    const engine = openRemote({ remote: relay.url });
    for await (const batch of engine.stream(MANY_ROWS)) {
      expect(batch.numRows).toBeGreaterThan(0);
      await expectFreeExecutors();
      expect(await rowsOf(engine, 'SELECT 1')).toEqual([[1]]);
      await setTimeout(500);
      // The whole is 32 MB.
      expect(relay.calls.find((call) => carries(call, 'xxhash64')).received).toBeLessThan(16e6);
      break;
    }
    await eventually(() => expect(relay.count('Interrupt')).toBe(1));
  });
});

describe('faults', () => {
  test('a connection that breaks in the middle of a result is an error, and the engine goes on', async () => {
    const relay = await startRelay();
    const engine = openRemote({ remote: relay.url });
    await engine.sql('CREATE TEMP VIEW v AS SELECT 7');
    relay.onAnswer = ({ received }) => received > 1e6 && relay.cut();
    const { code, message } = await failureOf(engine.sql(MANY_ROWS));
    expect([code, message]).toEqual(['REMOTE_UNAVAILABLE', expect.stringContaining(`127.0.0.1:${relay.port}`)]);
    relay.onAnswer = () => {};
    expect(await rowsOf(engine, 'FROM v')).toEqual([[7]]);
  });

  test('a server that goes silent is an error', async () => {
    const relay = await startRelay();
    relay.onAnswer = (call) => (relay.isFrozen ||= call.method === 'ExecutePlan');
    const { code, message } = await failureOf(openRemote({ remote: relay.url }).sql('SELECT 1'));
    expect([code, message]).toEqual(['REMOTE_UNAVAILABLE', expect.stringContaining('no answer for 10 seconds')]);
  });

  test('a write whose answer is lost is not sent again', async () => {
    const [relay, folder] = [await startRelay(), `file://${folderWith()}/out`];
    const engine = openRemote({ remote: relay.url });
    relay.onAnswer = (call) => carries(call, folder) && relay.cut();
    const { code, message } = await failureOf(engine.range(3).write.mode('append').parquet(folder));
    expect([code, message]).toEqual(['REMOTE_UNAVAILABLE', expect.stringContaining('may or may not have been made')]);
    await engine.close();
    expect(relay.calls.filter((call) => carries(call, folder))).toHaveLength(1);
  });
});

describe('TLS and tokens', () => {
  const token = 'sesame-0451';

  async function askThrough(relay, parameters, trusted?) {
    const remote = `sc://localhost:${relay.port}/;${parameters}`;
    const env = { ...process.env, NODE_EXTRA_CA_CERTS: trusted?.file, GRPC_DEFAULT_SSL_ROOTS_FILE_PATH: undefined };
    const ended = await tsql(['query', '--remote', remote, 'SELECT 1 AS one'], { env });
    expect(ended.stdout + ended.stderr).not.toContain('sesame');
    return ended;
  }

  test('a token turns TLS on, and goes with every call', async () => {
    const certificate = certificateFor('localhost');
    const relay = await startRelay({ certificate, token });
    const ended = await askThrough(relay, `token=${token};x-team=a%3Bb`, certificate);
    expect(ended).toMatchObject({ status: 0, stdout: 'one\n1\n' });
    for (const { headers } of relay.calls) {
      expect(headers).toMatchObject({ authorization: `Bearer ${token}`, 'x-team': 'a;b' });
    }
    expect(relay.count('ReleaseSession')).toBe(1);
    expect((await askThrough(relay, 'token=sesame-wrong', certificate)).stderr).toContain('REMOTE_ACCESS_DENIED');
    expect((await askThrough(relay, 'use_ssl=true', certificate)).stderr).toContain('REMOTE_ACCESS_DENIED');
  });

  test('no call is made to a server with an unknown authority, or with the certificate of another', async () => {
    const [own, another] = [certificateFor('localhost'), certificateFor('another.invalid')];
    const [unknown, misnamed] = [await startRelay({ certificate: own }), await startRelay({ certificate: another })];
    expect((await askThrough(unknown, `token=${token}`)).stderr).toMatch(/self.signed[^]*NODE_EXTRA_CA_CERTS/);
    expect((await askThrough(misnamed, `token=${token}`, another)).stderr).toContain('altnames');
    expect([unknown.calls, misnamed.calls]).toEqual([[], []]);
  });

  test('a token is not sent in the clear unless that is asked for, and cannot be inspected', async () => {
    const relay = await startRelay({ token });
    const refused = await failureOf(openRemote({ remote: `${relay.url}/;token=${token}` }).sql('SELECT 1'));
    expect([refused.code, relay.calls]).toEqual(['REMOTE_UNAVAILABLE', []]);
    const engine = openRemote({ remote: `${relay.url}/;token=${token};use_ssl=false` });
    const things = [refused, engine, engine.range(1), await engine.sql('SET'), await engine.explain('SELECT 1')];
    expect(inspect(things, { depth: 20, showHidden: true })).not.toContain(token);
  });
});
