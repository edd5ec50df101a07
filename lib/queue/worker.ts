import { type AccessOptions, allowedPaths } from '../core/access';
import { badArgument, checkInteger } from '../core/check';
import { filesAtOnce } from '../core/overlap';
import { beginTask, type TaskOptions, warn, type WarningOptions } from '../core/task';
import { Attempt } from './attempt';
import { Claims } from './claims';
import { connect, loadDrivers, openQueue, queueError } from './connection';
import { queueName, type QueueOptions } from './options';
import { attemptPiece } from './piece-attempt';
import { isPiece } from './read-job';
import type { BatchFile } from './types';

export interface WorkerOptions extends QueueOptions, WarningOptions, Pick<TaskOptions, 'signal'> {
  /**
   * The folders in which jobs may read and write their inputs, outputs, configs and LUTs. By default there is no
   * restriction.
   */
  allowFiles?: AccessOptions['allowFiles'];
  /**
   * The number of files, or pieces of a video, to process at once. The default is the thread count plus one, up to 4,
   * or 1 with one thread.
   */
  concurrency?: number;
  /**
   * How long a worker may be unresponsive before its files go to other workers, in milliseconds. The default is 30,000.
   */
  stallTimeout?: number;
  /** Called with each file that this worker finishes or fails. */
  onFile?: (file: BatchFile) => void;
}

export interface Worker {
  /** Finishes the files that are in progress, then disconnects. Aborting `signal` does the same. */
  close(): Promise<void>;
}

/** A job that has stalled this many workers is assumed to be what crashes them. */
const MOST_STALLS = 3;

/**
 * Starts a worker, which takes jobs until it is closed. It resolves once the worker is connected.
 *
 * Without `allowFiles`, the worker reads and writes any path that a job names, so only people you trust with that
 * should be able to reach the Redis server.
 */
export async function startWorker(options: WorkerOptions): Promise<Worker> {
  beginTask(options);
  const name = queueName(options);
  const concurrency = checkInteger('concurrency', options.concurrency ?? filesAtOnce(), { min: 1, max: 1024 });
  const lockDuration = checkInteger('stallTimeout', options.stallTimeout ?? 30_000, { min: 200, max: 2 ** 31 - 1 });
  if (options.onFile !== undefined && typeof options.onFile !== 'function')
    throw badArgument('ERR_INVALID_TYPE', 'onFile', 'a function', options.onFile);

  const allowFiles = allowedPaths(options.allowFiles);
  const connection = await connect(options, true);
  const { onFile, onWarning } = options;
  const queue = openQueue(name, connection);
  const shared = { queue, claims: new Claims(connection, name), lockDuration, allowFiles, onFile, onWarning };
  const settings = {
    connection,
    concurrency,
    lockDuration,
    stalledInterval: Math.ceil(lockDuration / 2),
    maxStalledCount: MOST_STALLS,
  };
  const worker = new (loadDrivers().bullmq.Worker)(
    name,
    (queued, token): Promise<unknown> =>
      isPiece(queued.data) ? attemptPiece(queued, token!, shared) : new Attempt(queued, token!, shared).run(),
    settings,
  );
  // While the server is unreachable, every attempt fails in the same way, so each message is given once.
  const warned = new Set<string>();
  connection.on('ready', () => warned.clear());
  worker.on('error', (error) => {
    const { message } = queueError(options, error);
    if (!warned.has(message)) warn(options, message);
    warned.add(message);
  });

  let closing: Promise<void> | undefined;
  // Without the server, results cannot be reported, and a graceful close would wait for ever.
  const close = (): Promise<void> =>
    (closing ??= worker.close(connection.status !== 'ready').finally(() => connection.disconnect()));
  options.signal?.addEventListener('abort', () => void close(), { once: true });
  try {
    await worker.waitUntilReady();
    beginTask(options);
  } catch (error) {
    await close();
    throw queueError(options, error);
  }
  return { close };
}
