import type { Hash } from 'node:crypto';

import { createPacer, type TaskOptions } from '../core/task';

const BYTES_A_RUN = 1 << 19;

/** Hashes everything except the typed arrays. It returns their bytes in chunks, for the caller to add. */
function startHash(data: unknown): { hash: Hash; runs: Uint8Array[] } {
  const runs: Uint8Array[] = [];
  const json = JSON.stringify(data, (_key, value: unknown) => {
    if (!ArrayBuffer.isView(value)) return value;
    const bytes = new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
    for (let at = 0; at < bytes.length; at += BYTES_A_RUN) runs.push(bytes.subarray(at, at + BYTES_A_RUN));
    return `${bytes.length} bytes`;
  });
  return { hash: process.getBuiltinModule('node:crypto').createHash('sha256').update(json), runs };
}

/** Returns a short cache key for plain data, which may include typed arrays. */
export function digestOf(data: unknown): string {
  const { hash, runs } = startHash(data);
  for (const run of runs) hash.update(run);
  return hash.digest('base64');
}

/** Works like `digestOf`, but yields to the event loop. The data must not change in the meantime. */
export async function digestInTurns(data: unknown, { signal }: TaskOptions): Promise<string> {
  const pace = createPacer(signal);
  const { hash, runs } = startHash(data);
  for (const run of runs) {
    await pace();
    hash.update(run);
  }
  return hash.digest('base64');
}
