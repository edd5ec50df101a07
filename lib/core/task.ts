import { setImmediate } from 'node:timers/promises';

import { badArgument, checkRecord, isRecord } from './check';
import { createError } from './errors';

/** The options of every asynchronous function. */
export interface TaskOptions {
  /** Cancels the work. The call then rejects with an `AbortError`, whose `cause` is the signal's reason. */
  signal?: AbortSignal;
  /** Called during long work with the fraction done, from 0 to 1. If it throws, the call fails with that error. */
  onProgress?: (fraction: number) => void;
}

export interface WarningOptions {
  /** Called with each warning. By default warnings go to `process.emitWarning`, under the name `TristimWarning`. */
  onWarning?: (message: string) => void;
}

/**
 * Checks the shared options, and throws if the signal has already fired. Call it first in every asynchronous function.
 */
export function beginTask(options: TaskOptions & WarningOptions): void {
  const { signal, onProgress, onWarning } = checkRecord('options', options);
  if (
    ('data' in options && ArrayBuffer.isView(options.data)) ||
    ['x', 'y', 'width', 'height'].every((key) => key in options)
  )
    throw createError(
      'ERR_INVALID_TYPE',
      'an image or a rectangle was passed as the options; put it in an object, as in { mask }',
    );
  if (signal !== undefined && !(isRecord(signal) && typeof signal.addEventListener === 'function')) {
    throw badArgument('ERR_INVALID_TYPE', 'signal', 'an AbortSignal', signal);
  }
  for (const [name, callback] of Object.entries({ onProgress, onWarning })) {
    if (callback !== undefined && typeof callback !== 'function')
      throw badArgument('ERR_INVALID_TYPE', name, 'a function', callback);
  }
  throwIfAborted(options.signal);
}

export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw createError('ABORT_ERR', 'the operation was aborted', signal.reason);
}

/** This closure is made outside `onAbort`, so that the signal does not keep its first listener alive. */
function callAll(listeners: Set<() => unknown>): () => void {
  return () => listeners.forEach((listener) => listener());
}

// Each signal gets one listener, however many calls share it, because Node warns of a leak at eleven.
const listenersBySignal = new WeakMap<AbortSignal, Set<() => unknown>>();

/** Calls `listener` when the signal fires, unless the returned function is called first. */
export function onAbort(signal: AbortSignal | undefined, listener: () => unknown): () => void {
  if (!signal) return () => undefined;
  const listeners = listenersBySignal.get(signal) ?? new Set();
  if (!listenersBySignal.has(signal)) {
    listenersBySignal.set(signal, listeners);
    signal.addEventListener('abort', callAll(listeners), { once: true });
  }
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

/**
 * Returns the options for one step of a larger task. The step's progress is mapped to the range from `from` to `to`.
 */
export function subtask({ signal, onProgress }: TaskOptions, from: number, to: number): TaskOptions {
  return { signal, onProgress: onProgress && ((fraction) => onProgress(from * (1 - fraction) + to * fraction)) };
}

export function warn({ onWarning }: WarningOptions, message: string): void {
  if (onWarning) onWarning(message);
  else process.emitWarning(message, 'TristimWarning');
}

const LONGEST_TURN_MS = 3;

/** Returns a function for long JavaScript loops to await often. It yields to the event loop every few milliseconds. */
export function createPacer(signal: AbortSignal | undefined): () => Promise<void> | undefined {
  let since = performance.now();
  const turn = async (): Promise<void> => {
    await setImmediate();
    throwIfAborted(signal);
    since = performance.now();
  };
  return () => (performance.now() - since < LONGEST_TURN_MS ? undefined : turn());
}
