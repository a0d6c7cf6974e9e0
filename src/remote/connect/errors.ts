/** A failed call as a TsqlError. The cause is left off, since it could hold the token. */
import { status, type ServiceError } from '@grpc/grpc-js';
import { TsqlError } from '../../../planner/errors.js';
import type { Address } from './address.js';
import { decode } from './wire.js';

export const UNAVAILABLE = 'REMOTE_UNAVAILABLE';
const GRPC_ROOTS = 'GRPC_DEFAULT_SSL_ROOTS_FILE_PATH';

interface Facts {
  readonly errorClass?: string;
}

export function errorOf(failure: ServiceError, { target, token }: Address): TsqlError {
  const text = token === undefined ? failure.details : failure.details.replaceAll(token, '***');
  const facts = factsOf(failure);
  if (facts) return sparkError(text, facts);
  const reason = text.replace(/^No connection established\. Last error: (Error: )?|\.? Resolution note: *$/g, '');
  if (failure.code === status.UNAUTHENTICATED || failure.code === status.PERMISSION_DENIED) {
    const message = `The Spark server at ${target} refused access: ${sentence(reason)}`;
    return new TsqlError('REMOTE_ACCESS_DENIED', { message, hint: 'Check the token in the URL.' });
  }
  if (failure.code === status.UNKNOWN) return sparkError(text, {});
  return unavailable(target, reason);
}

export function unavailable(target: string, reason: string): TsqlError {
  // Where gRPC's own variable is set, Node's authorities count for nothing.
  const variable = process.env[GRPC_ROOTS] ? GRPC_ROOTS : 'NODE_EXTRA_CA_CERTS';
  const hint = /certificate|altnames/i.test(reason)
    ? `To trust a private authority, put its certificate in the file that ${variable} names.`
    : 'Check that Spark Connect runs there, and that use_ssl is true exactly if it uses TLS.';
  const message = `The connection to Spark at ${target} failed: ${sentence(reason)}`;
  return new TsqlError(UNAVAILABLE, { message, hint });
}

/** The server restarted, or ended the session after it was idle for long. It ran nothing of the request. */
export function isSessionLost(error: unknown): boolean {
  return error instanceof TsqlError && error.code.startsWith('INVALID_HANDLE.SESSION_');
}

/** Only a failure that Spark itself raised has them. */
function factsOf({ metadata }: ServiceError): Facts | undefined {
  const [bytes] = metadata?.get('grpc-status-details-bin') ?? [];
  if (!Buffer.isBuffer(bytes)) return undefined;
  const { details } = decode<{ details: { type: string; value: Buffer }[] }>('Status', bytes);
  const info = details.find(({ type }) => type.endsWith('.ErrorInfo'));
  return info && decode<{ facts: Facts }>('ErrorInfo', info.value).facts;
}

/** Spark's place, plan and stack trace are about the SQL that tsql printed, which the user has not seen. */
function sparkError(text: string, { errorClass }: Facts): TsqlError {
  const [, named, rest = text] = /\[([A-Z][A-Z\d_.]+)\] (.*)/s.exec(text) ?? [];
  const [message] = rest.split(/\s+SQLSTATE: \w{5}|; line \d+ pos \d+|\n\tat |\n== (?:SQL|DataFrame)/, 1);
  return new TsqlError(errorClass ?? named ?? 'REMOTE_ERROR', { message: sentence(message) });
}

function sentence(text: string): string {
  return text.trim().replace(/(?<![.?!])$/, '.');
}
