import type * as BullMq from 'bullmq';
import type * as IoRedis from 'ioredis';

import { checkString } from '../core/check';
import { codeOf, createError, isTristimError, messageOf } from '../core/errors';
import { beginTask, onAbort, type TaskOptions, throwIfAborted } from '../core/task';
import { Claims } from './claims';
import { queueName, type QueueOptions } from './options';

const CONNECT_MS = 10_000;

export function loadDrivers(): { bullmq: typeof BullMq; ioredis: typeof IoRedis } {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- optional, and loaded on use
    return { bullmq: require('bullmq') as typeof BullMq, ioredis: require('ioredis') as typeof IoRedis };
  } catch (error) {
    if (codeOf(error) !== 'MODULE_NOT_FOUND') throw error;
    throw createError('ERR_QUEUE', 'queues need two more packages: npm install bullmq ioredis', error);
  }
}

/** Returns only the server's address, since the URL may hold a password. */
function hostOf({ redis }: QueueOptions): string {
  const url = URL.canParse(checkString('redis', redis)) ? new URL(redis) : undefined;
  if (!url || !/^rediss?:$/.test(url.protocol) || url.hostname === '')
    throw createError('ERR_INVALID_VALUE', 'redis must be a URL such as redis://localhost:6379');
  return url.host;
}

export function queueError(options: QueueOptions, error: unknown): Error {
  return isTristimError(error)
    ? error
    : createError(
        'ERR_QUEUE',
        `Redis at ${hostOf(options)}: ${messageOf(error) || (codeOf(error) ?? 'failed')}`,
        error,
      );
}

/**
 * Stops waiting when the signal fires. Redis commands cannot be cancelled, and wait for as long as the server is
 * unreachable.
 */
function unlessAborted<Result>(work: Promise<Result>, signal: AbortSignal | undefined): Promise<Result> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(new Error('it gave no answer'));
    const stopListening = onAbort(signal, abort);
    if (signal?.aborted) abort();
    void work.then(resolve, reject).finally(stopListening);
  });
}

/**
 * Connects, or fails if the server cannot be reached. After a later disconnection it retries for ever if `patient`, and
 * otherwise for about half a minute.
 */
export async function connect(options: QueueOptions & TaskOptions, patient: boolean): Promise<IoRedis.Redis> {
  hostOf(options);
  let hasConnected = false;
  let firstError: unknown;
  const retryStrategy = (attempt: number): number | null =>
    hasConnected && (patient || attempt <= 30) ? Math.min(100 * attempt, 2000) : null;
  const client = new (loadDrivers().ioredis.Redis)(options.redis, {
    lazyConnect: true,
    maxRetriesPerRequest: null,
    retryStrategy,
  });
  client.on('error', (error) => (firstError ??= error));
  try {
    // The driver's own timeout ends once the port accepts the connection, which even a hung server does.
    await unlessAborted(unlessAborted(client.connect(), AbortSignal.timeout(CONNECT_MS)), options.signal);
  } catch (error) {
    client.disconnect();
    throwIfAborted(options.signal);
    throw queueError(options, firstError ?? error);
  }
  hasConnected = true;
  return client;
}

export function openQueue(name: string, connection: IoRedis.Redis): BullMq.Queue {
  const queue = new (loadDrivers().bullmq.Queue)(name, { connection });
  // The command that fails reports the error itself.
  queue.on('error', () => undefined);
  return queue;
}

/** Adds a job and its children in one transaction. */
export async function addFlow(queue: BullMq.Queue, flow: BullMq.FlowJob): Promise<void> {
  const producer = new (loadDrivers().bullmq.FlowProducer)({ connection: queue.opts.connection });
  await producer.add(flow).finally(() => producer.close());
}

/** Opens a queue for the duration of `work`, so that no connection outlives the call. */
export async function withQueue<Result>(
  options: QueueOptions & TaskOptions,
  work: (queue: BullMq.Queue, claims: Claims) => Promise<Result>,
): Promise<Result> {
  beginTask(options);
  const name = queueName(options);
  const connection = await connect(options, false);
  const queue = openQueue(name, connection);
  try {
    return await unlessAborted(work(queue, new Claims(connection, name)), options.signal);
  } catch (error) {
    throwIfAborted(options.signal);
    throw queueError(options, error);
  } finally {
    await unlessAborted(queue.close(), options.signal).catch(() => undefined);
    connection.disconnect();
  }
}
