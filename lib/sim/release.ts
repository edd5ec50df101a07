import { MessageChannel, type MessagePort } from 'node:worker_threads';

let closedPort: MessagePort | undefined;

/**
 * Frees the memory of arrays that own their buffers, and leaves them empty. It transfers them to a closed port, which
 * drops them.
 */
export function release(...arrays: ArrayBufferView[]): void {
  if (!closedPort) (closedPort = new MessageChannel().port1).close();
  const whole = arrays.filter(({ buffer, byteLength }) => byteLength > 0 && byteLength === buffer.byteLength);
  closedPort.postMessage(
    undefined,
    whole.map(({ buffer }) => buffer as ArrayBuffer),
  );
}
