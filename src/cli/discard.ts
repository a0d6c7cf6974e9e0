/** Frees printed output at once. V8 would let tens of megabytes of dead buffers pile up before collecting them. */

const LEAST_BYTES = 2 ** 16;

let closedPort: InstanceType<typeof MessagePort> | undefined;

/** Frees a large chunk that has its buffer to itself, by sending the buffer to nobody. It must not be used again. */
export function discard({ buffer, byteLength }: Uint8Array): void {
  if (byteLength < LEAST_BYTES || byteLength !== buffer.byteLength || !(buffer instanceof ArrayBuffer)) return;
  if (!closedPort) {
    closedPort = new MessageChannel().port1;
    closedPort.close();
  }
  closedPort.postMessage(undefined, [buffer]);
}
