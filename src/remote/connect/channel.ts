/** The connection to a server. It never sends a request twice, and keeps the process alive only during a call. */
import { Client, credentials, Metadata, type ServiceError } from '@grpc/grpc-js';
import { cancelledError } from '../../../exec/task.js';
import { onAbort } from '../../abort.js';
import type { Address } from './address.js';
import { errorOf } from './errors.js';
import type { Method, Response } from './messages.js';
import { decode, encode } from './wire.js';

const OPTIONS = {
  'grpc.enable_retries': 0,
  'grpc.use_local_subchannel_pool': 1,
  'grpc.max_receive_message_length': -1,
  'grpc.initial_reconnect_backoff_ms': 100,
  'grpc.max_reconnect_backoff_ms': 1000,
  // How far the server may be ahead of a slow reader.
  'grpc-node.flow_control_window': 2 ** 22,
};

export class Channel {
  readonly #address: Address;
  readonly #client: Client;
  readonly #headers = new Metadata();
  /** Each ends a call in progress with an error. */
  readonly #stoppers = new Set<(reason: Error) => void>();

  constructor(address: Address) {
    const { target, isOnThisMachine, usesTls, token, headers } = address;
    const security = usesTls
      ? credentials.createSsl(null, null, null, { rejectUnauthorized: true })
      : credentials.createInsecure();
    this.#address = address;
    // A proxy has a localhost of its own, and would see a token that was not to leave this machine.
    const options = { ...OPTIONS, 'grpc.enable_http_proxy': Number(!isOnThisMachine) };
    this.#client = new Client(`dns:${target}`, security, options);
    for (const [name, value] of headers) this.#headers.set(name, value);
    if (token !== undefined) this.#headers.set('authorization', `Bearer ${token}`);
  }

  /**
   * On the wire every method is a stream of answers, if only of one. The stream ends without an error only when the
   * server has said that it is complete.
   */
  async *call<M extends Method>(method: M, request: object, signal?: AbortSignal): AsyncGenerator<Response<M>, void> {
    if (signal?.aborted) throw cancelledError(signal.reason);
    const answers = this.#client.makeServerStreamRequest(
      `/spark.connect.SparkConnectService/${method}`,
      (message: object) => encode(`${method}Request`, message),
      (bytes) => decode<Response<M>>(`${method}Response`, bytes),
      request,
      this.#headers.clone(),
    );
    let stoppedBy: Error | undefined;
    function stop(reason: Error): void {
      stoppedBy ??= reason;
      answers.cancel();
      answers.destroy(reason);
    }
    // Cancelling raises an error of its own, when nobody is reading any more.
    answers.on('error', () => {});
    const stopListening = signal && onAbort(signal, (reason) => stop(cancelledError(reason)));
    this.#stoppers.add(stop);
    try {
      yield* answers;
    } catch (failure) {
      throw stoppedBy ?? errorOf(failure as ServiceError, this.#address);
    } finally {
      this.#stoppers.delete(stop);
      stopListening?.();
      answers.cancel();
    }
  }

  /** Fails every call in progress. */
  close(reason: Error): void {
    for (const stop of this.#stoppers) stop(reason);
    this.#client.close();
  }
}
