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
  /** Jobs may read and write only inside these folders: their inputs, outputs, configs and LUTs. By default anywhere. */
  allowFiles?: AccessOptions['allowFiles'];
  /** Files, or pieces of a video, at once; by default one more than the threads, up to 4. */
  concurrency?: number;
  /** Milliseconds of silence after which a worker counts as dead and its files go to others; by default 30,000. */
  stallTimeout?: number;
  /** Hears of each file that this worker has finished or failed. */
  onFile?: (file: BatchFile) => void;
}

export interface Worker {
  /** Finishes the files in hand, then disconnects. Aborting `signal` does the same. */
  close(): Promise<void>;
}

/** A file that has killed this many workers is the cause. */
const MOST_STALLS = 3;

/**
 * Takes jobs until it is closed, and resolves once it is connected. Without `allowFiles` it reads and writes whatever
 * paths the jobs name, so only those who may do that should be able to reach the Redis server.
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
  // While the server is away, every attempt to reach it fails alike.
  const warned = new Set<string>();
  connection.on('ready', () => warned.clear());
  worker.on('error', (error) => {
    const { message } = queueError(options, error);
    if (!warned.has(message)) warn(options, message);
    warned.add(message);
  });

  let closing: Promise<void> | undefined;
  // Without the server there is nobody to hand results to, and a gentle close would wait for it for ever.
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
