import { join } from 'node:path';
import { Worker } from 'node:worker_threads';

import { packageRoot } from '../../core/addon';
import { createError, messageOf } from '../../core/errors';
import type { MetadataDocument } from './document';
import type { Reply, Request } from './metadata-worker';

/** Starting SQLite takes a tenth of a second, so the thread waits this long for more work. */
const IDLE_MS = 2000;

let current: MetadataThread | undefined;

class MetadataThread {
  // The host's flags, such as --input-type, may mean nothing to a worker.
  readonly #worker = new Worker(join(packageRoot, 'dist', 'sim', 'dataset', 'metadata-worker.js'), { execArgv: [] });
  readonly #waiting = new Map<number, (reply: Reply) => void>();
  #nextId = 0;
  #idle?: NodeJS.Timeout;

  constructor() {
    this.#worker.on('message', (reply: Reply) => this.#settle(reply));
    this.#worker.on('error', (cause) => {
      this.#close();
      const error = { code: 'ERR_INTERNAL', message: `the metadata thread failed: ${messageOf(cause)}` } as const;
      for (const id of this.#waiting.keys()) this.#settle({ id, error });
    });
  }

  ask(request: Request): Promise<Reply> {
    clearTimeout(this.#idle);
    this.#worker.ref();
    const id = this.#nextId++;
    this.#worker.postMessage({ id, request });
    return new Promise((resolve) => this.#waiting.set(id, resolve));
  }

  #settle(reply: Reply): void {
    this.#waiting.get(reply.id)?.(reply);
    this.#waiting.delete(reply.id);
    if (this.#waiting.size > 0) return;
    this.#worker.unref();
    this.#idle = setTimeout(() => this.#close(), IDLE_MS).unref();
  }

  #close(): void {
    if (current === this) current = undefined;
    void this.#worker.terminate();
  }
}

/** SQLite, and parsing a long JSON file, would hold the event loop. They run on a thread of their own. */
export async function onMetadataThread(request: Request): Promise<MetadataDocument | undefined> {
  const { document, error } = await (current ??= new MetadataThread()).ask(request);
  if (error) throw createError(error.code, error.message);
  return document;
}
