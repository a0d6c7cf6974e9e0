/** Reads `sc://host:port/;key=value`. No message repeats any part of it, since a mistyped token could be anywhere. */
import { notImplemented, TsqlError } from '../../../planner/errors.js';

export interface Address {
  /** `host:port`. It is the only part that may be shown. */
  readonly target: string;
  readonly isOnThisMachine: boolean;
  readonly usesTls: boolean;
  readonly token?: string;
  readonly user?: string;
  readonly agent?: string;
  /** For a gateway in front of the server. */
  readonly headers: ReadonlyMap<string, string>;
}

const DEFAULT_PORT = '15002';
const SHAPE = /^sc:\/\/([\w.-]+|\[[\da-f:.]+\])(?::(\d{1,5}))?(?:\/(?:;(.*))?)?$/i;
const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/i;
const HEADER = /^x-[a-z\d-]+(?<!-bin)$/;
/** Messages of any size are accepted, so the last of these changes nothing. */
const PARAMETERS = ['token', 'use_ssl', 'user_id', 'user_agent', 'grpc_max_message_size'];

export function parseAddress(url: string): Address {
  const [, host, port = DEFAULT_PORT, list = ''] = SHAPE.exec(url) ?? [];
  if (!host || Number(port) > 65_535) {
    throw invalidUrl('is malformed', 'Write sc://HOST:PORT, or sc://HOST:PORT/;token=TOKEN.');
  }
  const parameters = new Map(list.split(';').filter(Boolean).map(parameterOf));
  const token = parameters.get('token') ?? (process.env.SPARK_CONNECT_AUTHENTICATE_TOKEN || undefined);
  const ssl = parameters.get('use_ssl')?.toLowerCase() ?? String(token !== undefined);
  if (ssl !== 'true' && ssl !== 'false') throw invalidUrl('must set use_ssl to true or false');
  const isOnThisMachine = LOOPBACK.test(host);
  if (token !== undefined && ssl === 'false' && !isOnThisMachine) {
    throw invalidUrl('would send a token to another machine without encryption', 'Remove use_ssl=false.');
  }
  return {
    target: `${host}:${port}`,
    isOnThisMachine,
    usesTls: ssl === 'true',
    token,
    user: parameters.get('user_id'),
    agent: parameters.get('user_agent'),
    headers: new Map([...parameters].filter(([key]) => HEADER.test(key))),
  };
}

function parameterOf(text: string): [key: string, value: string] {
  const [key, encoded = ''] = text.split(/=(.*)/, 2);
  if (key === 'session_id') throw notImplemented('joining an existing Spark session by session_id');
  if (!PARAMETERS.includes(key) && !HEADER.test(key)) {
    throw invalidUrl('has an unknown parameter', `They are ${PARAMETERS.join(', ')}, and headers that begin with x-.`);
  }
  const value = encoded.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  if (!/^[ -~]+$/.test(value)) throw invalidUrl('has a parameter whose value is empty, or not printable ASCII');
  return [key, value];
}

function invalidUrl(fault: string, hint?: string): TsqlError {
  return new TsqlError('INVALID_CONNECT_URL', { message: `The URL of the Spark server ${fault}.`, hint });
}
