/** A gateway on 127.0.0.1 in front of the real server. It sees each call, and can fail as networks do. */
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect, createSecureServer, createServer } from 'node:http2';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { folderWith } from '../engine/workspace.js';
import { REMOTE } from './server.js';

const UNAUTHENTICATED = 16;

/** Self-signed, so it is its own authority. */
export function certificateFor(host) {
  const folder = folderWith();
  const [keyFile, file] = [join(folder, 'key.pem'), join(folder, 'certificate.pem')];
  const fixed = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 1 -subj /CN=test'.split(' ');
  const given = ['-addext', `subjectAltName=DNS:${host}`, '-keyout', keyFile, '-out', file];
  execFileSync('openssl', [...fixed, ...given], { stdio: 'pipe' });
  return { file, key: readFileSync(keyFile), cert: readFileSync(file) };
}

export async function startRelay({ certificate = undefined, token = undefined } = {}) {
  const server = certificate ? createSecureServer(certificate) : createServer();
  const spark = connect(REMOTE.replace('sc:', 'http:'));
  const sockets = new Set<{ destroy(): void }>();
  const relay = {
    port: 0,
    url: '',
    calls: [],
    /** Is told of each piece of an answer, before it is passed on. */
    onAnswer: (() => {}) as (call) => void,
    count: (method) => relay.calls.filter((call) => call.method === method).length,
    cut: () => sockets.forEach((socket) => socket.destroy()),
    /** From now on nothing is answered, but the connections stay open. */
    isFrozen: false,
  };

  function pass(client, headers) {
    const call = { method: headers[':path'].split('/').at(-1), headers, sent: [], received: 0 };
    relay.calls.push(call);
    client.on('error', () => {}).on('data', (chunk) => call.sent.push(chunk));
    if (relay.isFrozen) return;
    if (token && headers.authorization !== `Bearer ${token}`) return refuse(client, headers.authorization);
    const request = spark.request({ ...headers, ':scheme': 'http' }).on('error', () => {});
    client.pipe(request);
    client.on('close', () => request.close(8));
    request.on('response', (head) => !client.destroyed && answer(client, request, head, call));
  }

  function answer(client, request, head, call) {
    if ('grpc-status' in head) return client.respond(head, { endStream: true });
    let trailers = {};
    client.respond(head, { waitForTrailers: true });
    client.on('wantTrailers', () => client.sendTrailers(trailers)).on('drain', () => request.resume());
    request.on('trailers', (given) => (trailers = given)).on('end', () => relay.isFrozen || client.end());
    request.on('data', (chunk) => {
      call.received += chunk.length;
      relay.onAnswer(call);
      if (!relay.isFrozen && !client.destroyed && !client.write(chunk)) request.pause();
    });
  }

  server.on('stream', pass).on('connection', (socket) => sockets.add(socket));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    relay.cut();
    server.close();
    spark.destroy();
  });
  relay.port = (server.address() as AddressInfo).port;
  relay.url = `sc://127.0.0.1:${relay.port}`;
  return relay;
}

/** A careless gateway, which repeats the token. */
function refuse(client, authorization) {
  const status = { 'grpc-status': UNAUTHENTICATED, 'grpc-message': `Unknown: ${authorization}` };
  client.respond({ ':status': 200, 'content-type': 'application/grpc', ...status }, { endStream: true });
}
