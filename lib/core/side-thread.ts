// Runs JavaScript that would block the event loop on a worker thread. This file holds the caller's side and the
// worker's.
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import type { Worker } from 'node:worker_threads';

import { codeOf, createError, type ErrorCode, isTristimError, messageOf } from './errors';
import { packageFolder, unpacked } from './package-files';
import { onAbort, type TaskOptions, throwIfAborted } from './task';

/** Arguments and results are plain data. Typed arrays directly in a result are transferred, not copied. */
type Jobs = Record<string, (...args: never[]) => unknown>;

export type RunOnThread<Table extends Jobs> = <Name extends keyof Table & string>(
  name: Name,
  args: Parameters<Table[Name]>,
  task?: TaskOptions,
) => Promise<Awaited<ReturnType<Table[Name]>>>;

interface JobRequest {
  id: number;
  name: string;
  args: never[];
}

interface JobReply {
  result?: unknown;
  error?: { code: ErrorCode; message: string };
}

/** Starting takes up to a tenth of a second, so a thread waits this long for more work. */
const IDLE_MS = 2000;
const ROLE = 'tristim side thread';

function buffersOf(result: unknown): ArrayBuffer[] {
  const fields = typeof result === 'object' && result !== null && !Array.isArray(result) ? Object.values(result) : [];
  return fields.filter((field) => ArrayBuffer.isView(field)).map(({ buffer }) => buffer as ArrayBuffer);
}

/** Call from a thread's entry file. Anywhere but on a side thread it does nothing. */
export function serve(jobs: Jobs): void {
  const threads = process.getBuiltinModule('node:worker_threads');
  const port = threads.workerData === ROLE ? threads.parentPort : null;
  const answer = async ({ id, name, args }: JobRequest): Promise<void> => {
    try {
      const result = await jobs[name]!(...args);
      port!.postMessage([id, { result } satisfies JobReply], buffersOf(result));
    } catch (error) {
      const code = isTristimError(error) ? error.code : 'ERR_INTERNAL';
      port!.postMessage([id, { error: { code, message: messageOf(error) } } satisfies JobReply]);
    }
  };
  port?.on('message', (request: JobRequest) => void answer(request));
}

class SideThread {
  isClosed = false;
  readonly #worker: Worker;
  readonly #waiting = new Map<number, (answer: JobReply | undefined) => void>();
  #nextId = 0;
  #idle?: NodeJS.Timeout;

  constructor(entry: string) {
    const threads = process.getBuiltinModule('node:worker_threads');
    const file = unpacked(join(packageFolder, 'dist', `${entry}.js`));
    // The parent's flags, such as --input-type, may be invalid for a worker.
    this.#worker = new threads.Worker(file, { workerData: ROLE, execArgv: [] });
    this.#worker.on('message', ([id, answer]: [number, JobReply]) => this.#settle(id, answer));
    for (const event of ['messageerror', 'exit']) this.#worker.on(event, () => this.#close());
    this.#worker.on('error', (error) => {
      // A job that ran out of memory is not retried on the caller's thread, where it would end the process.
      const isExhausted = codeOf(error) === 'ERR_WORKER_OUT_OF_MEMORY';
      this.#close(isExhausted ? { error: { code: 'ERR_OUT_OF_MEMORY', message: messageOf(error) } } : undefined);
    });
  }

  /** Resolves to undefined if the signal fires or the thread cannot run. */
  async send(name: string, args: never[], signal: AbortSignal | undefined): Promise<JobReply | undefined> {
    const id = this.#nextId++;
    this.#worker.postMessage({ id, name, args } satisfies JobRequest);
    clearTimeout(this.#idle);
    this.#worker.ref();
    const giveUp = (): void => (this.#waiting.size === 1 ? this.#close() : this.#settle(id));
    const stopListening = onAbort(signal, giveUp);
    const answer = await new Promise<JobReply | undefined>((resolve) => this.#waiting.set(id, resolve));
    stopListening();
    return answer;
  }

  #settle(id: number, answer?: JobReply): void {
    this.#waiting.get(id)?.(answer);
    if (!this.#waiting.delete(id) || this.#waiting.size > 0) return;
    this.#worker.unref();
    this.#idle = setTimeout(() => this.#close(), IDLE_MS).unref();
  }

  #close(answer?: JobReply): void {
    this.isClosed = true;
    for (const id of this.#waiting.keys()) this.#settle(id, answer);
    void this.#worker.terminate();
  }
}

function start(entry: string): SideThread | undefined {
  try {
    return new SideThread(entry);
  } catch {
    return undefined;
  }
}

/**
 * Returns a function that runs jobs on one worker thread, which starts on demand. An abort may end the thread during a
 * job.
 *
 * @param entry - The file that serves them, as scripts/compile.mjs lists it.
 * @param load - Imports that file, to run the jobs on the calling thread if the worker fails or cannot start, as in
 *   Electron's renderer.
 */
export function sideThread<Table extends Jobs>(
  entry: string,
  load: () => Promise<{ JOBS: Table }>,
): RunOnThread<Table> {
  let thread: SideThread | undefined;
  const isRunning = (): boolean => thread?.isClosed === false;
  const run = async (name: string, args: never[], { signal }: TaskOptions = {}): Promise<unknown> => {
    // Starting a worker blocks for a few milliseconds, so the event loop gets a turn first.
    if (!isRunning()) await setImmediate();
    throwIfAborted(signal);
    if (!isRunning()) thread = start(entry);
    const answer = await thread?.send(name, args, signal);
    throwIfAborted(signal);
    if (answer?.error) throw createError(answer.error.code, answer.error.message);
    return answer ? answer.result : (await load()).JOBS[name]!(...args);
  };
  return run as RunOnThread<Table>;
}
